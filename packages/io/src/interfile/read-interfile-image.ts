import type { NDArray } from '@offgrid/core-wasm';
import { resultArray } from '@offgrid/core-wasm/internal';
import { badFile } from '../bad-file.js';
import type { ByteSource } from '../bytes/byte-source.js';
import { bytesPerSample, decodeSamples } from '../bytes/sample-type.js';
import { centimetresOf, requireFrames } from '../emission-study.js';
import { InterfileHeader } from './header.js';

export interface InterfileImage {
  /** `[slices, rows, columns]`. */
  readonly volume: NDArray<'float32'>;
  /** Along the same axes, in centimetres. */
  readonly spacings: readonly (number | undefined)[];
}

/** Reads slices, such as an attenuation map, with the keys of Interfile 3.3 or those of STIR. */
export function readInterfileImage(file: ByteSource): InterfileImage {
  const header = new InterfileHeader(file);
  if (!header.isImage) throw badFile('the header describes acquired views, and not slices');
  const layout = header.frames();
  const { source, offset, rows, columns, type, littleEndian } = layout;
  const stated = header.number('number of slices') ?? header.number('total number of images');
  const slices = header.count('matrix size [3]', stated ?? 1);
  requireFrames(layout, slices);
  const volume = resultArray([slices, rows, columns], 'float32');
  decodeSamples(source.read(offset, volume.data.length * bytesPerSample(type)), type, littleEndian, volume.data);
  const scale = header.number('image scaling factor [1]') ?? header.number('NUD/rescale slope') ?? 1;
  const apart = header.number('centre-centre slice separation (pixels)') ?? header.number('slice thickness (pixels)');
  const across = header.spacing(1);
  const along = header.spacing(3) ?? (apart && across && apart * across);
  return {
    volume: { ...volume, data: volume.data.map((value) => value * scale) },
    spacings: [along, header.spacing(2), across].map(centimetresOf),
  };
}
