import { widthOf, type RealArray } from '../geometry/stacks.js';
import { correctFlatField, type FlatFieldResult } from './correct-flat-field.js';
import { normalizeByOpenBeam, type OpenBeamOptions, type OpenBeamResult } from './normalize-by-open-beam.js';

interface Recording extends OpenBeamOptions {
  flats?: RealArray;
  /** The values are not counts, and need only be mended. */
  isTransmission: boolean;
}

/** One row of a scan as transmission: by its flats, or by the open beam where it has none or a margin is given. */
export function toTransmission(counts: RealArray, recording: Recording): FlatFieldResult | OpenBeamResult {
  const { flats: given, isTransmission, ...options } = recording;
  // Transmission is divided by ones, which mends the values that have no logarithm.
  const flats = isTransmission ? new Float64Array(widthOf(counts)).fill(1) : given;
  if (flats && !options.margin) return correctFlatField(counts, { flats, darks: options.darks });
  return normalizeByOpenBeam(counts, options);
}
