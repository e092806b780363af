import { badFile } from '../bad-file.js';
import type { ByteSource } from '../bytes/byte-source.js';
import { bytesPerSample, decodeSamples } from '../bytes/sample-type.js';
import { extentOf, type Stack } from '../stack.js';
import { readNpyHeader } from './npy-header.js';

export function openNpyStack(source: ByteSource): Stack {
  const { shape, type, isComplex, littleEndian, fortranOrder, dataOffset } = readNpyHeader(source);
  if (isComplex) throw badFile('the array is complex; a scan is real, so save its real part or its magnitude');
  const [pages, lines, width] = extentOf(shape);
  const bytesAt = (first: number, count: number): Uint8Array =>
    source.read(dataOffset + first * bytesPerSample(type), count * bytesPerSample(type));

  const readRowMajor: Stack['read'] = ([firstPage, endPage], [firstLine, endLine], target) => {
    const count = (endLine - firstLine) * width;
    for (let page = firstPage; page < endPage; page++) {
      const bytes = bytesAt((page * lines + firstLine) * width, count);
      decodeSamples(bytes, type, littleEndian, target.subarray((page - firstPage) * count));
    }
  };
  const readColumnMajor: Stack['read'] = ([firstPage, endPage], [firstLine, endLine], target) => {
    const lineCount = endLine - firstLine;
    const plane = new Float64Array(lineCount * pages);
    for (let column = 0; column < width; column++) {
      decodeSamples(bytesAt((column * lines + firstLine) * pages, plane.length), type, littleEndian, plane);
      for (let page = firstPage, to = column; page < endPage; page++) {
        for (let line = 0; line < lineCount; line++, to += width) target[to] = plane[line * pages + page];
      }
    }
  };
  // Every block of a column-major stack is spread over the whole file.
  return fortranOrder
    ? { shape, type, packed: [pages, 1], read: readColumnMajor }
    : { shape, type, read: readRowMajor };
}
