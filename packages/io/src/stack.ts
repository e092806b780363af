import { formatShape, type Reals } from '@offgrid/core-wasm/internal';
import { badFile } from './bad-file.js';
import type { SampleType } from './bytes/sample-type.js';

/** Indices from the first up to, but without, the second. */
export type Span = readonly [from: number, to: number];

/** A real array in a file, read a block at a time. Every format is reduced to this. */
export interface Stack {
  /** As stored: one to three axes. */
  readonly shape: readonly number[];
  readonly type: SampleType;
  /** How many pages and lines are stored together, so that reading one costs as much as reading all. */
  readonly packed?: readonly [pages: number, lines: number];
  readonly compression?: string;
  /** Fills `target` with whole lines, as `[pages, lines, width]`. */
  read(pages: Span, lines: Span, target: Reals): void;
}

/** A shape as pages, lines and width: an image is one page, and a vector one line. */
export function extentOf(shape: readonly number[]): [pages: number, lines: number, width: number] {
  if (shape.length < 1 || shape.length > 3 || shape.includes(0)) {
    throw badFile(`the array has shape ${formatShape(shape)}; a scan is one sinogram or a stack, with 2 or 3 axes`);
  }
  return [shape.at(-3) ?? 1, shape.at(-2) ?? 1, shape[shape.length - 1]];
}
