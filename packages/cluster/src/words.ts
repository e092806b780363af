export { counted } from '@offgrid/core-wasm/internal';

/** The flag whose value has this key: `--min-period` for `minPeriod`. */
export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
