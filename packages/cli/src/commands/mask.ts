import type { NDArray } from '@offgrid/core-wasm';
import { polygonTransform } from '@offgrid/nufft';
import { extensionOf } from '../files/check-output.js';
import { readInput } from '../files/read-input.js';
import { arrayExtensions, writeArray } from '../files/write-array.js';
import { defineCommand } from '../frame/command.js';
import { anyText, finiteNumber, fraction, listOf, oneOf, positiveInteger } from '../frame/parsers.js';
import { UsageError } from '../frame/usage-error.js';
import { describeLayout, readLayout } from '../mask/layout.js';
import { DECADES, bandLimitedImage, diffractionPattern, inDecades } from '../mask/pictures.js';

const DEFAULT_MODES = 256;
const DEFAULT_TOLERANCE = 1e-14;
/** Black and white. A mask is 0 or 1, and the ripples beside its edges reach 9% further. */
const IMAGE_GREYS = [-0.1, 1.1] as const;

const parseModes = listOf(positiveInteger, [1, 2]);
const parseShow = oneOf(['coefficients', 'diffraction', 'image']);

function parseLayer(text: string): string {
  const [, layer, datatype = 0] = /^(\d{1,5})(?:\/(\d{1,5}))?$/.exec(text.trim()) ?? [];
  if (layer === undefined) throw new UsageError('expected a layer and a datatype, such as 67/20');
  return `${Number(layer)}/${Number(datatype)}`;
}

function parseWindow(text: string): [number, number, number, number] {
  const [left, bottom, right, top] = listOf(finiteNumber, [4])(text);
  if (left < right && bottom < top) return [left, bottom, right, top];
  throw new UsageError('expected left,bottom,right,top, with left below right and bottom below top');
}

export const command = defineCommand({
  operand: { name: 'LAYOUT', help: 'a GDSII file, plain or gzipped' },
  flags: {
    layer: {
      value: 'L/D',
      help: 'the layer and datatype; without it, the cells and layers are listed',
      parse: parseLayer,
    },
    cell: { value: 'NAME', help: 'the cell to flatten (default: the only top cell)', parse: anyText },
    modes: {
      value: 'N[,N]',
      help: `modes along x and y (default: ${DEFAULT_MODES})`,
      parse: parseModes,
    },
    window: { value: 'L,B,R,T', help: 'one period, in µm (default: the bounds of the layer)', parse: parseWindow },
    show: {
      value: 'WHAT',
      help: 'coefficients, diffraction or image (default: coefficients for NPY, and else diffraction)',
      parse: parseShow,
    },
    tolerance: { value: 'E', help: `the relative error allowed (default: ${DEFAULT_TOLERANCE})`, parse: fraction },
  },
  output: { extensions: arrayExtensions, help: 'where to write the coefficients or the picture' },
  examples: [
    'offgrid mask chip.gds',
    'offgrid mask chip.gds --layer 67/20 --modes 512 -o coefficients.npy',
    'offgrid mask chip.gds --layer 67/20 --modes 64 --show image -o image.png',
  ],
  async run({ operand, flags, output, terminal }) {
    const { layer, cell, tolerance = DEFAULT_TOLERANCE } = flags;
    if (layer === undefined) {
      const idle = (['modes', 'window', 'show', 'tolerance'] as const).find((name) => flags[name] !== undefined);
      if (output || idle)
        throw new UsageError(`${idle ? `--${idle}` : '-o'} needs --layer; give only the file to list its layers`);
      return describeLayout(await readInput(operand, readLayout), terminal, cell);
    }
    const format = output && extensionOf(output);
    const show = flags.show ?? (format === '.npy' ? 'coefficients' : 'diffraction');
    if (flags.show && !output) throw new UsageError('--show needs -o, to say where to write it');
    if (show === 'coefficients' && format !== '.npy')
      throw new UsageError('the coefficients are complex; write them to a .npy file');

    const mask = await readInput(operand, (bytes) => readLayout(bytes).mask(layer, { cell, window: flags.window }));
    const { polygons, area, window } = mask;
    if (polygons.length === 0) terminal.warn(`layer ${layer} has nothing inside the window`);
    const [m = DEFAULT_MODES, n = m] = flags.modes ?? [];
    const [width, height] = [window[2] - window[0], window[3] - window[1]];
    if (output) {
      const spectrum = polygonTransform(polygons, [m, n], {
        window,
        tolerance,
        onProgress: terminal.progress('transforming'),
      });
      writeShown(output, spectrum, show, width / height);
    }

    const short = (value: number): number => Number(value.toPrecision(10));
    const fill = area / (width * height);
    return {
      json: {
        cell: mask.cell,
        layer,
        polygons: mask.shapes,
        regions: polygons.length,
        area,
        window,
        fill,
        ...(output && { modes: [m, n], show, output }),
      },
      lines: [
        `cell      ${mask.cell}, layer ${layer}`,
        `polygons  ${mask.shapes}, united into ${polygons.length}`,
        `area      ${short(area)} µm², ${(100 * fill).toPrecision(4)}% of the window`,
        `window    ${window.map(short).join(',')} µm`,
        ...(output
          ? [`wrote     ${output}: the ${show === 'diffraction' ? 'diffraction pattern' : show} of ${m} × ${n} modes`]
          : []),
      ],
    };
  },
});

function writeShown(output: string, spectrum: NDArray, show: ReturnType<typeof parseShow>, aspect: number): void {
  if (show === 'coefficients') return writeArray(output, spectrum);
  if (show === 'image') return writeArray(output, bandLimitedImage(spectrum, aspect), { range: IMAGE_GREYS });
  const pattern = diffractionPattern(spectrum);
  if (extensionOf(output) === '.png') writeArray(output, inDecades(pattern), { range: [-DECADES, 0] });
  else writeArray(output, pattern);
}
