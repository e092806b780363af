import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { expectFailure, randomArray } from '../../../core-wasm/test/support.js';
import { counting, stored, tiffFile } from '../../test/fixtures.js';
import { encodeTiff, readTiff } from '../index.js';
import { readDirectories } from './directories.js';
import { encodeTiffHeader } from './encode-tiff.js';
import { TAG } from './tags.js';

/** From imagecodecs. It is long enough for the codes to widen. */
const LZW = Buffer.from(
  'gAAgUDgkFg0HhEJgYBAACAADAAEAAFAAGAAHAAIAAJAAKAALAAMAANAAOAAPAAQAARAASAATAAUAAVAAWgcOiUWjUekUmlUumU2DAADQADgADw' +
    'AEAAEQAEgAEwAFAAFQAFkDiEWjkilEumlDDdIAAhpwAE9UAAtAAwAAzAA2AA5AA8AA/ABCgcSjUilUyodHpdPqdXtg0AA4uYAIAAIgAJAAJgAK' +
    'AAKgALEDikelEyDNiEdStIAGQAG+JIIAIwAJeSABVABaABfABkABpABugcWkUuodJp9Vtlwul4x5OymvABgABmABsAByAB4AB+ACEgcYk00o+f' +
    'qoxw911AAJvHLYAMW1ABwAB36YAQoARgASYATUDjUqodLqdsxGLx7Jsu5Q0PS6IAEAABEAASAAEwABQAAVAAFggaOJcsKnrUuC7MeKLkDG5oAD' +
    'q9pDwUABMgAUQAFWABaAAXoAGMgaPJkpKptGujUsm2DaNw6RBPgABLQcABVRYABfAAZAAGkABuIGkCbLIq7Srw8bLw+3A8uqABHvoABSwkABdx' +
    'gABoyaABzgAeSBpEoanrYujHsq5TnOk60Fk5CEjGAABmAAbAAHIAB4AAfiMoYkaiLMADDNO4zywHEUfy7PJUgAWwAGGABoAAboAHUAB7oiAIIg' +
    'CD1EJMo6qsQ1LKvO9TqPi+sI0wYklgAcAAHdQqOgCDAAhMAIaUQlCkrUujVtg2zpRJIUwRbTUmHDQYAH+koAg6AIWACHYAiVRCVKWtjFsm5T1Q' +
    'PBcHwnPlOVzQgAACCAAhAAIYACIAAigAIwUQlimrcxrXOY9kExPIsxz9T1d2teQQgCGQAiGAIqACMoAjtRCXKeuDHtg5zqQXFMWxjQFQUMB154' +
    'eAIiACKwAjQAI9ACRlEJgqK5Mi2ToPfBsVyRM1BVEBVsXriOWgCNIAj4AJHgCUVEJkqa6Mm2jpPjB8WyVJ1CAJX1tXvieX6UAJIACUgAlxRCaK' +
    'quzKts6j5wjF8mTTQ1S2Dbt9YtmWm7OXIAmdRCbKuvDLtw6z6wnGMnTWBFTWFb194vmenbRwAAnJRALgAFwACKAAuAAOYAEUABQgAXAAGeABzA' +
    'AfqYgCFYAiEAIsgCOAAkOAJPACWoAmYAJxgCfVEKGtjHuU6UFwjPlAUJx16BxfOxEAAJMACWAAmQAJwACfF4ocADOtG1baD7IIAFfJIAWmfSX6' +
    '+IoAi8AI77IAJUgCYQAm2AJ6ACA0AQJnwlFICA',
  'base64',
);

it('reads strips and tiles in either byte order, compressed or not', () => {
  const options = fc.record({
    littleEndian: fc.boolean(),
    deflate: fc.boolean(),
    rowsPerStrip: fc.integer({ min: 1, max: 50 }),
    tile: fc.constantFrom(undefined, 16),
  });
  const side = fc.integer({ min: 1, max: 40 });
  const property = fc.property(side, side, options, fc.boolean(), (height, width, given, predictor) => {
    const pages = [1, 2].map((page) => counting(height * width).map((i) => (i * i * 257 + page) % 65536));
    const { data, shape } = readTiff(
      tiffFile(pages, height, width, { ...given, predictor: predictor && given.deflate }),
    );
    expect(shape).toEqual([2, height, width]);
    expect([...data]).toEqual(pages.flat());
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

it('reads LZW', () => {
  const { data } = readTiff(tiffFile([[]], 20, 30, { blocks: [LZW], fields: { [TAG.compression]: [5] } }));
  expect([...data]).toEqual(counting(600).map((i) => (i % 23) * Math.floor(i / 23)));
});

it('reads PackBits', () => {
  const fields = { [TAG.compression]: [32773], [TAG.bitsPerSample]: [8] };
  const blocks = [Uint8Array.of(254, 7, 128, 2, 1, 2, 3)];
  expect([...readTiff(tiffFile([[]], 2, 3, { blocks, fields })).data]).toEqual([7, 7, 7, 1, 2, 3]);
});

it('undoes the floating-point predictor', () => {
  // 1 and −2.5 are 3f800000 and c0200000, so the planes are 3f c0 80 20 and zeros.
  const blocks = [deflateSync(Uint8Array.of(0x3f, 0x81, 0xc0, 0xa0, 0xe0, 0, 0, 0))];
  const fields = { [TAG.predictor]: [3], [TAG.bitsPerSample]: [32], [TAG.sampleFormat]: [3] };
  expect([...readTiff(tiffFile([[]], 1, 2, { deflate: true, blocks, fields })).data]).toEqual([1, -2.5]);
});

it("reads the images that follow ImageJ's single directory", () => {
  const fields = { [TAG.description]: [...Buffer.from('ImageJ=1.54\nimages=3\n')] };
  const { shape, data } = readTiff(tiffFile([[]], 1, 2, { blocks: [stored(counting(6), 'Uint16')], fields }));
  expect([shape, [...data]]).toEqual([[3, 1, 2], counting(6)]);
});

it('reads back the floats that it wrote', () => {
  for (const shape of [
    [5, 7],
    [3, 1, 4],
  ]) {
    const array = randomArray(shape, 'float32');
    expect(readTiff(encodeTiff(array))).toEqual(array);
  }
});

it('writes BigTIFF past 4 GB', () => {
  const header = encodeTiffHeader([300, 2048, 2048]);
  const source = { size: header.length, read: (at: number, length: number) => header.subarray(at, at + length) };
  const offsets = [...readDirectories(source)].map(({ values }) => values(TAG.stripOffsets, 1)[0]);
  expect(offsets).toEqual(counting(300).map((page) => header.length + page * 2 ** 24));
});

it.each([
  ['colour', { [TAG.samplesPerPixel]: [3] }, /in colour/],
  ['JPEG', { [TAG.compression]: [7] }, /compression 7/],
  ['a width that the file cannot hold', { [TAG.width]: [2e9] }, /truncated/],
  ['a width that its data cannot inflate to', { [TAG.width]: [2e9], [TAG.compression]: [8] }, /too short/],
])('refuses %s', (_, fields, message) => {
  expectFailure(() => readTiff(tiffFile([counting(4)], 2, 2, { fields })), 'bad-file', message);
});

it('refuses pages that form a loop', () => {
  const file = tiffFile([counting(4)], 2, 2);
  file.copy(file, file.length - 4, 4, 8);
  expectFailure(() => readTiff(file), 'bad-file', /loop/);
});

it('notices damage that still inflates', () => {
  const block = deflateSync(stored(counting(4), 'Uint16'), { level: 0 });
  block[8] ^= 1;
  expectFailure(() => readTiff(tiffFile([[]], 2, 2, { deflate: true, blocks: [block] })), 'bad-file', /Deflate data/);
});
