import { evenAngles, reconstruct, sheppLogan, sheppLoganSinogram } from '@offgrid/tomography';
import { rmsDifference } from '@offgrid/tomography/internal';
import { arrayExtensions, writeArray } from '../files/write-array.js';
import { rounded, secondsSince } from '../frame/format.js';
import type { Demo } from './demo.js';

/** The Shepp–Logan head, from its exact projections. */
export const demo: Demo = {
  takes: ['size'],
  extensions: arrayExtensions,
  run({ size = 512 }, output) {
    // As many views as the rim has pixels in half a turn.
    const angles = evenAngles(Math.ceil((Math.PI / 2) * size));
    const sinogram = sheppLoganSinogram(size, { angles, dtype: 'float32' });
    const start = performance.now();
    const image = reconstruct(sinogram, { angles });
    const seconds = secondsSince(start);
    const error = rmsDifference(image.data, sheppLogan(size).data);
    writeArray(output, image, { range: [0, 1] });
    return {
      json: { output, shape: image.shape, views: angles.length, error, seconds },
      lines: [
        `Shepp–Logan phantom, ${size} × ${size}, from ${angles.length} exact projections`,
        `RMS error ${rounded(error, 3)} on values from 0 to 1, nearly all of it at the sharp edges`,
        `time ${rounded(1000 * seconds, 3)} ms, set-up included`,
        `wrote ${output}`,
      ],
    };
  },
};
