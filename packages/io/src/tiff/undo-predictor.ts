import { bytesPerSample, swapBytes } from '../bytes/sample-type.js';
import type { Page } from './page.js';

/** Turns one line of differences back into samples, in place. Gives whether they are now little-endian. */
export function undoPredictor(line: Uint8Array, { predictor, type, littleEndian }: Page): boolean {
  if (predictor === 1) return littleEndian;
  const width = bytesPerSample(type);
  if (predictor === 2) {
    if (!littleEndian) swapBytes(line, width);
    // Adding byte by byte, with a carry, serves every width.
    for (let start = width; start < line.length; start += width) {
      for (let at = start, sum = 0; at < start + width; at++) {
        sum = (sum >> 8) + line[at] + line[at - width];
        line[at] = sum;
      }
    }
    return true;
  }
  // The floating-point predictor takes differences of single bytes, laid out with every sample's highest byte first.
  for (let at = 1; at < line.length; at++) line[at] += line[at - 1];
  const planes = line.slice();
  const count = line.length / width;
  for (let byte = 0; byte < width; byte++) {
    for (let i = 0; i < count; i++) line[i * width + width - 1 - byte] = planes[byte * count + i];
  }
  return true;
}
