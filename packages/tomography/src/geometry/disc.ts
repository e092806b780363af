import type { Reals } from '@offgrid/core-wasm/internal';

/** Zeroes the pixels of a square image that lie farther than `radius` from the axis. */
export function clearOutsideDisc(image: Reals, size: number, radius: number): void {
  const half = Math.floor(size / 2);
  for (let row = 0; row < size; row++) {
    const room = radius ** 2 - (row - half) ** 2;
    const chord = room < 0 ? -1 : Math.floor(Math.sqrt(room));
    image.fill(0, row * size, row * size + Math.max(0, half - chord));
    image.fill(0, row * size + Math.min(size, half + chord + 1), (row + 1) * size);
  }
}
