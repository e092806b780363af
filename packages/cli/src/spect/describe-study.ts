import type { ByteSource } from '@offgrid/io';
import { InterfileHeader, isInterfile, readInterfileImage } from '@offgrid/io/internal';
import type { Report } from '../frame/command.js';
import { counted, rounded } from '../frame/format.js';
import { readClinical, type Study } from './open-study.js';

export function describeStudy({ format, sinograms, angles, heads, pixelSize, center }: Study): string {
  const [rows, views, detectors] = sinograms.shape;
  const degrees = (angle: number): string => `${rounded((angle * 180) / Math.PI, 4)}°`;
  const step = Math.atan2(Math.sin(angles[1] - angles[0]), Math.cos(angles[1] - angles[0]));
  return [
    `${format}: ${counted(views, 'view')} of ${counted(rows, 'row')} × ${detectors}`,
    heads > 1 && `from ${heads} heads`,
    `starting at ${degrees(angles[0])}${views > 1 ? ` in steps of ${degrees(step)}` : ''}`,
    pixelSize && `columns of ${rounded(10 * pixelSize, 4)} mm`,
    `axis at ${center}`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** For `offgrid info`. Nothing unless the file is DICOM or Interfile. */
export async function studyInfo(file: ByteSource): Promise<Report | undefined> {
  if (isInterfile(file) && new InterfileHeader(file).isImage) {
    const { volume, spacings } = readInterfileImage(file);
    const voxel = spacings.map((length) => (length ? rounded(10 * length, 4) : '?')).join(' × ');
    return {
      json: { kind: 'array', format: 'Interfile', shape: volume.shape, spacings },
      lines: [`Interfile: an image of ${volume.shape.join(' × ')}, with voxels of ${voxel} mm`],
    };
  }
  const study = await readClinical(file);
  if (!study) return undefined;
  const { format, sinograms, angles, center, pixelSize, sliceSpacing, heads, energyWindows, assumptions } = study;
  const counts = (sinograms.data as Float64Array).reduce((a, b) => a + b);
  return {
    json: {
      kind: 'spect',
      format,
      shape: sinograms.shape,
      angles: [...angles],
      center,
      pixelSize,
      sliceSpacing,
      heads,
      energyWindows,
      counts,
      assumptions,
    },
    lines: [
      describeStudy(study),
      `a SPECT study of ${rounded(counts, 9)} counts; reconstruct it with offgrid spect`,
      ...assumptions.map((line) => `assuming that ${line}`),
    ],
  };
}
