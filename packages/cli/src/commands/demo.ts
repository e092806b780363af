import { evenAngles, reconstruct, sheppLogan, sheppLoganSinogram } from '@offgrid/tomography';
import { rmsDifference } from '@offgrid/tomography/internal';
import { checkOutput } from '../files/check-output.js';
import { arrayExtensions, writeArray } from '../files/write-array.js';
import { defineCommand } from '../frame/command.js';
import { rounded, secondsSince } from '../frame/format.js';
import { positiveInteger } from '../frame/parsers.js';
import { UsageError } from '../frame/usage-error.js';

export const command = defineCommand({
  operand: { name: 'NAME', help: 'phantom: the Shepp–Logan head, from its exact projections', default: 'phantom' },
  output: { extensions: arrayExtensions, help: 'the picture, by default phantom.png' },
  flags: { size: { value: 'N', help: "the image's side (default: 512)", parse: positiveInteger } },
  examples: ['offgrid demo', 'offgrid demo phantom --size 1024 -o head.tif'],
  run({ operand, flags: { size = 512 }, output = 'phantom.png' }) {
    if (operand !== 'phantom') throw new UsageError(`${JSON.stringify(operand)} is not a demonstration; use phantom`);
    checkOutput(output, arrayExtensions, []);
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
});
