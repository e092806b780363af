import { quote } from '@offgrid/core-wasm/internal';
import { badFile } from '../bad-file.js';
import { readByteSource, type ByteSource } from '../bytes/byte-source.js';
import { centimetresOf, chooseWindow, radiansOf, readSinograms, requireFrames } from '../emission-study.js';
import type { EmissionStudy, EmissionStudyOptions } from '../emission-study.js';
import { InterfileHeader } from './header.js';

/**
 * Reads the views of a SPECT study in Interfile 3.3. `file` is the header, and its `linked` finds the data file.
 *
 * @example
 * const sourceOf = (bytes) => ({ size: bytes.length, read: (at, length) => bytes.subarray(at, at + length) });
 * const { sinograms, angles, center } = readInterfile({ ...sourceOf(header), linked: () => sourceOf(data) });
 */
export function readInterfile(file: Uint8Array | ByteSource, options?: EmissionStudyOptions): EmissionStudy {
  const header = new InterfileHeader(readByteSource(file, 'file'));
  if (header.isImage) throw badFile('the header describes slices or a planar study; give that of the acquired views');
  const kind = header.text('type of data') ?? 'tomographic';
  if (!/^tomo/i.test(kind)) throw badFile(`"type of data" is ${quote(kind)}; only tomographic studies can be read`);

  const assumptions: string[] = [];
  const layout = header.frames();
  const energyWindows = header.count('number of energy windows', 1);
  const window = chooseWindow(options, 'readInterfile', energyWindows, assumptions);
  const [heads, each] = headsOf(header, energyWindows);
  requireFrames(layout, energyWindows * heads * each);
  const degrees = Array.from({ length: heads }, (_, head) => anglesOf(header, head, heads, each, assumptions)).flat();
  const frames = degrees.map((_, view) => (window - 1) * degrees.length + view);
  const offset = header.number('X_offset');
  if (offset && !/corrected/i.test(header.text('centre of rotation') ?? '')) {
    assumptions.push(`the axis is in the middle of the detector, although the header has an X_offset of ${offset} mm`);
  }
  return {
    format: 'Interfile',
    sinograms: readSinograms(layout, frames),
    angles: radiansOf(degrees),
    center: (layout.columns - 1) / 2,
    pixelSize: centimetresOf(header.spacing(1)),
    sliceSpacing: centimetresOf(header.spacing(2)),
    heads,
    energyWindows,
    assumptions: [...new Set(assumptions)],
  };
}

/** The heads, and the views of each. Some writers name several heads for views that they have merged into one sweep. */
function headsOf(header: InterfileHeader, windows: number): [heads: number, each: number] {
  const [heads, each] = [header.count('number of detector heads', 1), header.count('number of projections')];
  return [header.number('total number of images') === windows * each ? 1 : heads, each];
}

/** Interfile's angles run clockwise from the top, which is against ours. */
function anglesOf(header: InterfileHeader, head: number, heads: number, count: number, assumed: string[]): number[] {
  const given = <T>(value: T | undefined, fallback: T, assumption: string): T => {
    if (value === undefined) assumed.push(assumption);
    return value ?? fallback;
  };
  const extent = given(header.number('extent of rotation', head), 360 / heads, 'the views cover a full turn');
  const direction = given(header.text('direction of rotation', head), 'CW', 'the camera turned clockwise');
  if (!/^C?CW$/i.test(direction))
    throw badFile(`"direction of rotation" is ${quote(direction)}, but must be CW or CCW`);
  if (!(extent > 0)) throw badFile(`"extent of rotation" is ${extent}, but must be above 0`);
  const start = given(header.number('start angle', head), 0, 'the camera started at the top');
  const isPlaced = head === 0 || header.all('start angle').length >= heads;
  if (!isPlaced) assumed.push(`the ${heads} heads are evenly spaced`);
  const first = start + (isPlaced ? 0 : (360 * head) / heads);
  const step = (direction.length === 2 ? extent : -extent) / count;
  return Array.from({ length: count }, (_, view) => -(first + view * step));
}
