import type { Scan, ScanOptions } from '@offgrid/io';
import type { Filter, RealArray } from '@offgrid/tomography';
import type { Outcome } from '../jobs/job.js';

/** In degrees. */
export const angleRanges = {
  '0° to 180°': { from: 0, to: 180 },
  '0° to 180°, both ends': { from: 0, to: 180, inclusive: true },
  '0° to 360°': { from: 0, to: 360 },
  '0° to 360°, both ends': { from: 0, to: 360, inclusive: true },
};

export const EXAMPLE_VIEWS = 600;

export interface Ct {
  reading: Pick<ScanOptions, 'angleUnit' | 'layout' | 'values' | 'dataset'> & { angles?: keyof typeof angleRanges };
  about: Pick<Scan, 'rows' | 'detectors'> & { foundCenter: number };
  settings: {
    row: number;
    /** Left out, it is found in `centerRow`. */
    center?: number;
    centerRow: number;
    filter: Filter;
    method: 'fourier' | 'linogram' | 'fbp' | 'cgls' | 'tv';
    removesRings: boolean;
  };
  result: Outcome & { row: number; center: number; slice: Shaded; sinogram: Shaded };
}

export interface Shaded {
  array: RealArray;
  /** The values that are shown as black and as white. */
  range: [number, number];
}

export function takesFilter({ method }: Ct['settings']): boolean {
  return method !== 'cgls' && method !== 'tv';
}
