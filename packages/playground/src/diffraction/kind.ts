import type { NDArray } from '@offgrid/core-wasm';
import type { LayoutCell } from '@offgrid/io';
import type { Outcome } from '../jobs/job.js';

export type Window = [left: number, bottom: number, right: number, top: number];

export interface Region {
  vertices: number[];
  holes?: number[][];
}

export interface Diffraction {
  reading: Record<string, never>;
  /** A layout's cells, top ones first. There are none for a drawing. */
  about: { cells: LayoutCell[] };
  settings: {
    /** Of the drawing, in the unit square. */
    vertices: number[];
    cell: string;
    layer: string;
    modes: number;
    /** The side of the window that repeats, as a multiple of the shape's. */
    period: number;
    shows: 'pattern' | 'image';
    decades: number;
  };
  result: Outcome & {
    spectrum: NDArray;
    picture: { array: NDArray; range: [number, number] };
    shows: 'pattern' | 'image';
    area: number;
    layer?: { label: string; polygons: Region[]; bounds: Window; shapes: number };
  };
}
