import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { savedName } from './names.js';
import { literal, numberList, program } from './program.js';

const evaluate = (code: string) => new Function(`return ${code};`)();
const anyText = fc.string({
  unit: fc.oneof(fc.string({ unit: 'binary', maxLength: 1 }), fc.constantFrom(..."'\\\n`$/.-")),
});

describe('the text of a program', () => {
  it('holds any name as one line that gives the name back', () => {
    const holds = (name: string) => evaluate(literal({ name })).name === name && !/\p{C}/u.test(literal(name));
    fc.assert(fc.property(anyText, holds), { seed: 1, numRuns: 500 });
  });

  it('keeps every digit of a long list', () => {
    const numbers = fc.array(fc.double({ min: 0, noNaN: true }), { maxLength: 60, size: 'max' });
    const holds = (values: number[]) => void expect(evaluate(numberList(values))).toEqual(values);
    fc.assert(fc.property(numbers, holds), { seed: 1 });
  });

  it('imports what is called, and not what a file is named', () => {
    const code = program({ a: ['read', 'write'], b: ['other'] }, [
      `read(${literal('http://other(1)')}); write(x.other());`,
    ]);
    expect(code).toMatch(/^import \{ read, write \} from 'a';\n\nread/);
  });
});

describe('savedName', () => {
  it('is plain, whatever the source is named', () => {
    expect(savedName('<b>x</b>.csv', 'a.svg')).toBe('b-a.svg');
    expect(savedName('=1+1.gds.gz', 'a.npy')).toBe('1-1-a.npy');
    const isPlain = (name: string) => /^[\p{L}\p{N}_][\p{L}\p{N}_-]*a\.csv$/u.test(savedName(name, 'a.csv'));
    fc.assert(fc.property(anyText, isPlain), { seed: 1 });
  });
});
