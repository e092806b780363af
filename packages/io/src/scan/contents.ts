import type { Stack } from '../stack.js';
import type { Assumption, Scan, ScanLayout, ScanValues } from './scan.js';

/** Frames of one kind: a whole array, or the pages of it that are listed. */
export interface Frames {
  stack: Stack;
  pages?: readonly number[];
  /** If the file says. */
  layout?: ScanLayout;
}

/** What a file says about its scan, before anything is assumed about the rest. */
export interface Contents {
  format: Scan['format'];
  dataset?: string;
  views: Frames;
  flats?: Frames;
  darks?: Frames;
  angles?: { values: Float64Array; unit: string | undefined; name: string };
  values?: ScanValues;
  assumptions: Assumption[];
}
