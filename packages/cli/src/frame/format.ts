export { counted } from '@offgrid/core-wasm/internal';

/** A number to so many significant digits, with no trailing zeros. */
export function rounded(value: number, digits: number = 6): string {
  return String(Number(value.toPrecision(digits)));
}

/** The time since a reading of `performance.now()`, in seconds. */
export function secondsSince(start: number): number {
  return (performance.now() - start) / 1000;
}
