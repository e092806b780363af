import { arrayExtensions, writeArray } from '../files/write-array.js';
import { defineCommand, type Flags } from '../frame/command.js';
import { counted, rounded } from '../frame/format.js';
import { anyText, listOf, oneOf, positiveInteger, positiveNumber } from '../frame/parsers.js';
import { UsageError } from '../frame/usage-error.js';
import { ITERATIONS, dirtyImage, leastSquaresImage } from '../image/form-image.js';
import { readFourierSamples } from '../image/fourier-samples.js';
import { checkScaleFlags, kUnits, parseExtent, pixelScale } from '../image/pixel-scale.js';
import { tableFlags, withTable } from '../tables/table-flags.js';

const imageFlags = {
  size: { value: 'N', help: 'pixels along each side', parse: positiveInteger, required: true },
  columns: { value: 'KX,KY,RE,IM', help: 'the columns, by name or from 1', parse: listOf(anyText, [4]) },
  polar: { help: 'the values are amplitude and phase' },
  phaseUnit: { value: 'UNIT', help: 'degrees or radians', parse: oneOf(['degrees', 'radians']) },
  kUnit: {
    value: 'UNIT',
    help: 'radians or cycles, per pixel or per unit of --pixel-size; or fov, for cycles across the image',
    parse: oneOf(kUnits),
  },
  pixelSize: {
    value: 'D',
    help: "in the reciprocal of k's unit, or an angle such as 2uas for k in wavelengths",
    parse: parseExtent,
  },
  fov: { value: 'D', help: "the image's width, likewise", parse: parseExtent },
  method: {
    value: 'NAME',
    help: 'least-squares, or dirty for the mean of the waves (default: dirty if k is in wavelengths)',
    parse: oneOf(['least-squares', 'dirty']),
  },
  real: { help: 'the image is real, as it is for k in wavelengths' },
  iterations: { value: 'N', help: `of least squares, at most (default: ${ITERATIONS})`, parse: positiveInteger },
  damping: {
    value: 'LAMBDA',
    help: 'of least squares, against noise: 1 halves the image, so try 0.1',
    parse: positiveNumber,
  },
  ...tableFlags,
} as const satisfies Flags;

export const command = defineCommand({
  operand: { name: 'TABLE', help: 'a text table of kx, ky and re, im or amplitude, phase, or - for standard input' },
  flags: imageFlags,
  output: { extensions: arrayExtensions, help: 'the image; only NPY keeps complex values', required: true },
  examples: [
    'offgrid image spiral.csv --size 256 -o brain.png',
    'offgrid image radial.txt --size 256 --k-unit fov --real -o phantom.npy',
    'offgrid image visibilities.csv --size 128 --pixel-size 2uas -o dirty.tif',
  ],
  async run({ operand, flags, output, terminal }) {
    checkScaleFlags(flags);
    const tunesLeastSquares = flags.iterations !== undefined || flags.damping !== undefined;
    if (flags.method === 'dirty' && tunesLeastSquares) {
      throw new UsageError('--iterations and --damping do not apply to --method dirty');
    }
    const samples = await withTable(operand, flags, (table) => readFourierSamples(table, flags, terminal));
    const { radiansPerUnit, pixelSize, statement } = pixelScale(samples, flags);
    terminal.note(statement);

    const method = flags.method ?? (samples.isTelescope && !tunesLeastSquares ? 'dirty' : 'least-squares');
    const settings = { ...flags, radiansPerUnit, real: flags.real ?? samples.isTelescope };
    const { image, fit } =
      method === 'dirty' ? dirtyImage(samples, settings) : leastSquaresImage(samples, settings, terminal);
    writeArray(output, image);

    const points = samples.kx.length;
    const how = fit
      ? `least squares, ${counted(fit.iterations, 'iteration')}, misfit ${rounded(fit.residual, 2)}`
      : 'dirty image';
    return {
      json: { shape: image.shape, points, skipped: samples.skipped, method, pixelSize, radiansPerUnit, ...fit },
      lines: [`${output}: ${image.shape.join(' × ')} from ${counted(points, 'sample')}; ${how}`],
    };
  },
});
