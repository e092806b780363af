import fc from 'fast-check';
import { expect, it } from 'vitest';
import { expectFailure, randomArray } from '../../../core-wasm/test/support.js';
import { counting, npyFile, stored } from '../../test/fixtures.js';
import { encodeNpy, readNpy } from '../index.js';

it('reads back exactly what it wrote, of any type and shape', () => {
  const dtype = fc.constantFrom('float32', 'float64', 'complex64', 'complex128');
  const property = fc.property(fc.array(fc.nat(5), { maxLength: 4 }), dtype, (shape, type) => {
    const array = randomArray(shape, type);
    expect(readNpy(encodeNpy(array))).toEqual(array);
  });
  fc.assert(property, { seed: 1 });
});

it('writes the header that NumPy does', () => {
  const text = Buffer.from(encodeNpy([1, 2, 3])).toString('latin1', 0, 128);
  expect(text).toBe(
    `\x93NUMPY\x01\x00v\x00${"{'descr': '<f8', 'fortran_order': False, 'shape': (3,), }".padEnd(117)}\n`,
  );
});

it.each([
  ['i1', 'Int8'],
  ['i2', 'Int16'],
  ['i4', 'Int32'],
  ['i8', 'BigInt64'],
  ['f4', 'Float32'],
  ['f8', 'Float64'],
])('reads %s in either byte order and header version', (code, type) => {
  for (const [order, version] of [
    ['<', 1],
    ['>', 2],
  ] as const) {
    const file = npyFile(order + code, [3], stored([-3, 0, 100], type, order === '<'), { version });
    expect([...readNpy(file).data]).toEqual([-3, 0, 100]);
  }
});

it('reads half floats, subnormal and infinite ones too', () => {
  const file = npyFile('<f2', [4], stored([0x3c00, 0xc100, 1, 0x7c00], 'Uint16'));
  expect([...readNpy(file).data]).toEqual([1, -2.5, 2 ** -24, Infinity]);
});

it('turns column-major data, real or complex, into row-major', () => {
  const read = (descr: string, shape: number[]) => [
    ...readNpy(npyFile(descr, shape, stored(counting(12), 'Float32'), { fortran: true })).data,
  ];
  expect(read('<f4', [2, 3, 2])).toEqual([0, 6, 2, 8, 4, 10, 1, 7, 3, 9, 5, 11]);
  expect(read('<c8', [2, 3])).toEqual([0, 1, 4, 5, 8, 9, 2, 3, 6, 7, 10, 11]);
});

it('refuses a shape that the file cannot hold before allocating it', () => {
  expectFailure(() => readNpy(npyFile('<f8', [1e6, 1e6], new Uint8Array(8))), 'bad-file', /truncated.*1000000/);
});

it('refuses objects, text and what is not NPY', () => {
  expectFailure(() => readNpy(npyFile('|O', [1], new Uint8Array(8))), 'bad-file', /the type "\|O"/);
  expectFailure(() => readNpy(npyFile('<U2', [1], new Uint8Array(8))), 'bad-file', /the type "<U2"/);
  expectFailure(() => readNpy(Buffer.from('1,2,3')), 'bad-file', /not NPY/);
  expectFailure(() => readNpy('image.npy'), 'invalid-argument', /must be a Uint8Array/);
});
