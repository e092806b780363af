import type { Input } from '@offgrid/core-wasm';
import { CHUNK, findRange, invalidArgument, kernels, precisionOf } from '@offgrid/core-wasm/internal';
import { readRealInput, requireFinite, tasksFor } from '@offgrid/core-wasm/internal';
import type { RealArray } from '../geometry/stacks.js';
import { mapBatches } from './frames.js';

/**
 * Turns transmission into line integrals of attenuation, by Beer and Lambert's law. Every value must be positive.
 *
 * @example
 * const sinogram = minusLog(transmission);
 */
export function minusLog(transmission: Input): RealArray {
  const input = readRealInput(transmission, 'transmission');
  return mapBatches(input, 1, (data) => {
    if (!(findRange(data)[0] > 0)) {
      requireFinite(input, 'transmission');
      const at = input.data.findIndex((value) => value <= 0);
      throw invalidArgument(
        `transmission.data[${at}] is ${input.data[at]}, which has no logarithm; ` +
          'correctFlatField and normalizeByOpenBeam mend such values',
      );
    }
    kernels[precisionOf(data)].minusLog({ data, count: data.length, chunk: CHUNK }, tasksFor(data.length));
  });
}
