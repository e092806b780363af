import { describe, expect, it } from 'vitest';
import { expectFailure } from '../../../core-wasm/test/support.js';
import { readByteSource } from '../bytes/byte-source.js';
import { readInterfile } from '../index.js';

const common = `; a remark may come first
!INTERFILE :=
!name of data file := C:\\studies\\a.i33
!matrix size [1] := 3 ; columns
!Matrix_Size [2] := 2
!number format := unsigned integer
!number of bytes per pixel := 2
scaling factor (mm/pixel) [1] := +4.000e+00
!number of projections := 2
`;
const counts = Buffer.from(Uint16Array.from({ length: 24 }, (_, i) => i).buffer).swap16();

function fileOf(lines: string, data: Uint8Array = counts) {
  const linked = (name: string) => (name === 'a.i33' ? readByteSource(data, 'data') : undefined);
  return { ...readByteSource(Buffer.from((common + lines).replaceAll('\n', '\r\n')), 'header'), linked };
}
const degreesOf = (angles: Float64Array) => Array.from(angles, (angle) => Math.round((angle * 180) / Math.PI));

describe('readInterfile', () => {
  it('reads big-endian counts from two heads, each with its own start', () => {
    const head = (start: number) => `extent of rotation := 90\ndirection of rotation := CW\nstart angle := ${start}\n`;
    const { sinograms, angles, ...rest } = readInterfile(
      fileOf(`number of detector heads := 2\n${head(30)}${head(120)}`),
    );
    expect(sinograms.shape).toEqual([2, 4, 3]);
    expect([...sinograms.data.subarray(12, 18)]).toEqual([3, 4, 5, 9, 10, 11]);
    expect(degreesOf(angles)).toEqual([330, 285, 240, 195]);
    expect(rest).toMatchObject({ center: 1, pixelSize: 0.4, sliceSpacing: undefined, heads: 2, assumptions: [] });
  });

  it('picks an energy window, turns anticlockwise, and lists what it assumed', () => {
    const lines = 'number of energy windows := 2\nextent of rotation := 180\ndirection of rotation := ccw\n';
    const { sinograms, angles, assumptions } = readInterfile(fileOf(lines), { energyWindow: 2 });
    expect(sinograms.data[0]).toBe(12);
    expect(degreesOf(angles)).toEqual([0, 90]);
    expect(assumptions).toEqual(['the camera started at the top']);
  });

  it('names data that are short or missing, and a header that is not of views', () => {
    expectFailure(
      () => readInterfile(fileOf('', counts.subarray(0, 20))),
      'bad-file',
      /need 24 bytes, but there are 20/,
    );
    expectFailure(() => readInterfile(fileOf('number of detector heads := 1e12\n')), 'bad-file', /truncated/);
    expectFailure(() => readInterfile(Buffer.from(common)), 'bad-file', /a\.i33" is missing/);
    expectFailure(() => readInterfile(fileOf('process status := reconstructed\n')), 'bad-file', /slices/);
    expectFailure(() => readInterfile(fileOf('direction of rotation := left\n')), 'bad-file', /CW or CCW/);
  });
});
