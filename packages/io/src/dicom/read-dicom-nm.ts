import { quote } from '@offgrid/core-wasm/internal';
import { badFile } from '../bad-file.js';
import { readByteSource, type ByteSource } from '../bytes/byte-source.js';
import { sampleTypeOf } from '../bytes/sample-type.js';
import { centimetresOf, chooseWindow, radiansOf, readSinograms, requireFrames } from '../emission-study.js';
import type { EmissionStudy, EmissionStudyOptions, FrameLayout } from '../emission-study.js';
import { parseDicom, type Attribute, type Attributes } from './parse-dicom.js';

const BIG_ENDIAN = '1.2.840.10008.1.2.2';
const PLAIN_SYNTAXES = ['1.2.840.10008.1.2', '1.2.840.10008.1.2.1', '1.2.840.10008.1.2.1.99', BIG_ENDIAN];

/**
 * Reads the views of a SPECT study from a DICOM NM file, from every head and rotation. Each frame of a gated study
 * is a view of its own, so the gates are reconstructed together.
 *
 * @example
 * const { sinograms, angles, center, pixelSize } = await readDicomNm(await readFile('tomo.dcm'));
 */
export async function readDicomNm(
  file: Uint8Array | ByteSource,
  options?: EmissionStudyOptions,
): Promise<EmissionStudy> {
  const { syntax, study } = await parseDicom(readByteSource(file, 'file'));
  requireViews(study);
  const layout = layoutOf(study, syntax);
  const count = study.number('Number of Frames') ?? 1;
  if (!Number.isInteger(count) || count < 1) throw badFile(`Number of Frames is ${count}`);
  requireFrames(layout, count);

  const assumptions: string[] = [];
  const [windows, heads] = (['Energy Window Vector', 'Detector Vector'] as const).map((v) => vectorOf(study, v, count));
  const energyWindows = windows.reduce((a, b) => Math.max(a, b));
  const window = chooseWindow(options, 'readDicomNm', energyWindows, assumptions);
  const frames = [...windows.keys()].filter((frame) => windows[frame] === window);
  if (frames.length === 0) throw badFile(`no frame belongs to energy window ${window}`);
  const degrees = anglesOf(study, frames, heads, assumptions);

  const sinograms = readSinograms(layout, frames);
  const [slope, intercept] = [study.number('Rescale Slope') ?? 1, study.number('Rescale Intercept') ?? 0];
  if (slope !== 1 || intercept !== 0) sinograms.data.set(sinograms.data.map((value) => slope * value + intercept));
  const isOffset = study
    .items('Detector Information Sequence')
    .some((head) => head.number('Center of Rotation Offset'));
  if (isOffset && !study.text('Corrected Image')?.includes('COR')) {
    assumptions.push('the axis is in the middle of the detector, although the file has a Center of Rotation Offset');
  }
  return {
    format: 'DICOM',
    sinograms,
    angles: radiansOf(degrees),
    center: (layout.columns - 1) / 2,
    pixelSize: centimetresOf(study.number('Pixel Spacing', 1)),
    sliceSpacing: centimetresOf(study.number('Pixel Spacing', 0)),
    heads: new Set(heads).size,
    energyWindows,
    assumptions: [...new Set(assumptions)],
  };
}

function requireViews(study: Attributes): void {
  const [modality = 'NM', kind = 'TOMO'] = [study.text('Modality'), study.text('Image Type')?.split('\\')[2]?.trim()];
  if (modality !== 'NM') throw badFile(`the modality is ${quote(modality)}; only NM, nuclear medicine, can be read`);
  if (/^(GATED )?TOMO$/.test(kind)) return;
  throw badFile(`the image type is ${quote(kind)}; give the acquired views of a SPECT study, of type TOMO`);
}

function layoutOf(study: Attributes, syntax: string): FrameLayout {
  if (!PLAIN_SYNTAXES.includes(syntax)) {
    throw badFile(`the pixels are compressed, with transfer syntax ${quote(syntax)}; export the study uncompressed`);
  }
  const names = ['Rows', 'Columns', 'Bits Allocated', 'Pixel Representation', 'Samples per Pixel'] as const;
  const [rows, columns, bits, isSigned, samples = 1] = names.map((name) => study.shorts(name)[0]);
  const [type, bytes] = [sampleTypeOf(isSigned ? 'int' : 'uint', bits), study.bytes('Pixel Data')];
  if (!bytes || !rows || !columns) throw badFile('the file has no pixels; it may be truncated');
  if (!type || samples !== 1) throw badFile(`pixels of ${samples} × ${bits} bits cannot be read as counts`);
  const source = readByteSource(bytes, 'Pixel Data');
  return { source, offset: 0, rows, columns, type, littleEndian: syntax !== BIG_ENDIAN };
}

/** For each frame, its place along one of the study's dimensions, counted from 1. */
function vectorOf(study: Attributes, name: Attribute, count: number): number[] {
  const vector = study.shorts(name);
  if (vector.length === 0) return Array<number>(count).fill(1);
  if (vector.length === count && !vector.includes(0)) return vector;
  throw badFile(`the ${name} must count from 1 for each of the ${count} frames, but has ${vector.length} values`);
}

/** DICOM's angles turn as ours do, but start at the patient's back. */
function anglesOf(study: Attributes, frames: number[], heads: number[], assumptions: string[]): number[] {
  const [sweeps, detectors] = [
    study.items('Rotation Information Sequence'),
    study.items('Detector Information Sequence'),
  ];
  const rotations = vectorOf(study, 'Rotation Vector', heads.length);
  const views = study.shorts('Angular View Vector').length > 0 && vectorOf(study, 'Angular View Vector', heads.length);
  const headCount = new Set(heads).size;
  const seen = new Map<string, number>();
  return frames.map((frame) => {
    const [head, rotation] = [heads[frame] - 1, rotations[frame] - 1];
    const sweep = sweeps[rotation];
    if (!sweep) throw badFile(`the Rotation Information Sequence lacks rotation ${rotation + 1}, so it has no angles`);
    const view = views ? views[frame] - 1 : (seen.get(`${head} ${rotation}`) ?? 0);
    seen.set(`${head} ${rotation}`, view + 1);

    // A head's own Start Angle is where it stood at the start of the first rotation.
    const own = detectors[head]?.number('Start Angle');
    const [first, start] = [sweeps[0], sweep].map((item) => item.number('Start Angle'));
    if (own === undefined && first === undefined) throw badFile('the file has no Start Angle');
    if (own === undefined && head > 0) assumptions.push(`the ${headCount} heads are evenly spaced`);
    const later = (start ?? first ?? 0) - (first ?? 0);
    return 180 + (own ?? (first ?? 0) + (360 * head) / headCount) + later + view * stepOf(sweep);
  });
}

function stepOf(sweep: Attributes): number {
  const direction = sweep.text('Rotation Direction') ?? '';
  if (!/^(CW|CCW?)$/.test(direction)) throw badFile(`Rotation Direction is ${quote(direction)}, but must be CW or CC`);
  const mean = (sweep.number('Scan Arc') ?? NaN) / sweep.shorts('Number of Frames in Rotation')[0];
  const nominal = Math.abs(sweep.number('Angular Step') ?? mean);
  if (!(nominal > 0 && nominal < Infinity))
    throw badFile('the file has no Angular Step, nor a Scan Arc to take it from');
  // The step is often rounded, as 2.8 for 2.8125, which would add up over the views.
  const step = Math.abs(mean - nominal) < 0.005 * nominal ? mean : nominal;
  return direction === 'CW' ? -step : step;
}
