import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectFailure } from '../../../core-wasm/test/support.js';
import { waysToSave } from '../../test/ways-to-save.js';
import { readTable, type TableOptions } from '../index.js';

const read = (file: string | Uint8Array, columns: (string | number)[], options?: TableOptions) =>
  readTable(file, options)
    .read(columns)
    .values.map((column) => [...column]);

describe('a table', () => {
  const columns = [
    [52650.434545, 52651.5, 52660.25, 52700.125, 52701],
    [15.969, -16.036, 15.5, 16, 0.001],
    [0.035, 0.039, 0.03, 0.25, 1.5],
  ];
  it.each(Object.entries(waysToSave))('gives the same numbers when saved with %s', (_, save) => {
    const table = readTable(save(['time', 'mag', 'err'], columns));
    const choices = table.find(['time']) ? ['TIME', 'Mag', 'err'] : [1, 2, 3];
    const { values, skipped } = table.read(choices);
    expect(values.map((column) => [...column])).toEqual(columns.map((c) => c.map((x) => expect.closeTo(x, 7))));
    expect(skipped.length).toBe(_.includes('missing') ? 2 : 0);
    expect(choices[0]).toBe(_.includes('no header') ? 1 : 'TIME');
  });

  it('gives back any numbers exactly, in any delimiter, decimal mark and line end', () => {
    const number = fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.integer());
    const dialect = fc.constantFrom(
      [',', '.'],
      [', ', '.'],
      [';', '.'],
      [';', ','],
      ['\t', '.'],
      ['\t', ','],
      ['  ', '.'],
      [' ', ','],
    );
    const rows = fc.array(fc.tuple(number, number), { minLength: 1, maxLength: 8 });
    fc.assert(
      fc.property(rows, dialect, fc.constantFrom('\n', '\r\n', '\r'), (given, [delimiter, mark], end) => {
        const all = [...given, [0.5, 0.25]].map((row) => row.map((x) => x + 0));
        const text = [
          'a' + delimiter + 'b',
          ...all.map((row) => row.map((x) => String(x).replace('.', mark)).join(delimiter)),
        ];
        expect(read(text.join(end), ['a', 'b'])).toEqual([0, 1].map((column) => all.map((row) => row[column])));
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  it.each<[string, string, (string | number)[], number[][]]>([
    ['one column', '0\n0.5\n1\n', [1], [[0, 0.5, 1]]],
    ['one column with decimal commas', '0\n0,5\n1\n1,5\n', [1], [[0, 0.5, 1, 1.5]]],
    ['one named column with decimal commas', 'angle\n0,0\n0,5\n1,5\n', ['angle'], [[0, 0.5, 1.5]]],
    ['one row', '0 0.5 1', [3, 1], [[1], [0]]],
    [
      'two columns of whole numbers',
      '1,5\n2,7\n',
      [1, 2],
      [
        [1, 2],
        [5, 7],
      ],
    ],
    ['thousands', 'a,b\n"1,234.5",0.5\n"2,000",1\n', ['a'], [[1234.5, 2000]]],
    ['whole thousands beside decimal points', 'a,b\n"1,234",0.5\n987,1\n', ['a'], [[1234, 987]]],
    [
      'thousands with points and spaces',
      'a;b\n1.234,5;1\u00a0234,5\n7;8\n',
      [1, 2],
      [
        [1234.5, 7],
        [1234.5, 8],
      ],
    ],
    [
      'typeset signs and digits',
      'a b\n−1.5 １２\n1 2\n',
      [1, 2],
      [
        [-1.5, 1],
        [12, 2],
      ],
    ],
    ['tabs that only align', 'a\t\tb\n1\t\t2\n1000.25\t3\n5\t\t6\n', ['b'], [[2, 3, 6]]],
    ['a spaced header over tabs', '# a b\n1\t2\n3\t4\n', ['b'], [[2, 4]]],
    [
      'spaced names with units',
      'time (d)  flux [mJy]\n1 2\n3 4\n',
      ['flux', 'time (d)'],
      [
        [2, 4],
        [1, 3],
      ],
    ],
    ['names of two words', 'Julian date  V mag\n1 2\n3 4\n', ['v mag'], [[2, 4]]],
    [
      'names that differ by case',
      't,T\n1,2\n3,4\n',
      ['T', 't'],
      [
        [2, 4],
        [1, 3],
      ],
    ],
    ['unfamiliar units', 'a,b\nfurlong,stone\n1,2\n3,4\n', ['b'], [[2, 4]]],
    ['row names', '"a" "b"\n"1" 5 6\n"2" 7 8\n"3" 9 0\n', ['a'], [[5, 7, 9]]],
    [
      'bars',
      '| a | b |\n|---|---|\n| 1 | 2 |\n| 3 | 4 |\n',
      ['a', 2],
      [
        [1, 3],
        [2, 4],
      ],
    ],
    ['a cell over two lines', 'a,note,b\n1,"x,\n""y""",2\n3,5" disc,4\n', ['b'], [[2, 4]]],
    ['whole lines in quotes', '"a b"\n"1 2"\n"3 4"\n', ['b'], [[2, 4]]],
    ['remarks and a footer', 'a b\n1 2 # cloudy 3\n3 4 thin cloud\n5 6\n7 8\nEnd of data\n', ['b'], [[2, 4, 6, 8]]],
    ['a unit in wide brackets', 'a（d）,b\n1,2\n', ['a'], [[1]]],
    ['a row of totals', 'id,a\n1,2\n2,4\nTotal,6\n', ['a'], [[2, 4]]],
    ['two files joined', 'a,b\n1,2\n3,4\na,b\n5,6\n', ['b'], [[2, 4, 6]]],
    ['details above', 'Exposure,30\nStar,HD 1\n\na,b,c\n1,2,3\n4,5,6\n', ['c'], [[3, 6]]],
    [
      'prose with numbers above',
      'Fit 3 of 7\n b1 = 1.2 0.5\n24 Points\n\nData: y x\n1 2\n3 4\n5 6\n',
      ['x'],
      [[2, 4, 6]],
    ],
    ['dates with zones', 't,y\n1970-01-01,1\n2000-01-01T14:00+02:00,2\n', ['t'], [[40587, 51544.5]]],
    [
      'a date and a time apart',
      't y\n2000-01-01 06:00:00 1\n2000-01-02 18:00:00 2\n',
      ['t', 'y'],
      [
        [51544.25, 51545.75],
        [1, 2],
      ],
    ],
  ])('reads %s', (_, text, choices, expected) => expect(read(text, choices)).toEqual(expected));

  it('skips and counts the rows that lack a wanted value, and only those', () => {
    const table = readTable('a,b,c\n#DIV/0!,1,1\n2,NaN,2\n3,3,n/a\n,,\n4,4\n5,,5\n6,6,6\n');
    expect(table.read(['a', 'b'])).toMatchObject({ lines: [4, 6, 8], skipped: [2, 3, 7] });
  });

  it('does not shift the cells of a spaced row that lacks one', () => {
    const table = readTable('a b c site d\n1 2 3 k 9\n4   6 k 9\n7 8 9 k\n1 2 3 k 9\n1 2 3 k 9\n');
    expect(table.read(['a', 'b'])).toMatchObject({ lines: [2, 4, 5, 6], skipped: [3] });
  });

  it('knows names, units and kinds, and finds the usual ones', () => {
    const table = readTable('Größe,HJD_UTC,site,day\n[mm],d,,\n1,2,k,2024-01-01\n');
    expect(table.columns.map(({ name, unit, holds }) => [name, unit, holds])).toEqual([
      ['Größe', 'mm', 'numbers'],
      ['HJD_UTC', 'd', 'numbers'],
      ['site', '', 'text'],
      ['day', '', 'dates'],
    ]);
    expect(table.find(['site', 'time', /^hjd/])?.number).toBe(2);
  });

  it('tries a global pattern afresh on each name', () => {
    expectFailure(() => readTable('t1,t2\n1,2\n3,4\n').find([/^t/g]), 'bad-file', /have like names/);
  });

  it('takes the code page and the decimal mark that it is given', () => {
    const bytes = Uint8Array.from([0xe4, 0xed, 0xe8, ...Buffer.from('\tb\n1,234\t2\n')]);
    expect(read(bytes, ['ДНИ'], { encoding: 'windows-1251', decimal: ',' })).toEqual([[1.234]]);
    expect(read('1,5\n2,5\n', [1], { decimal: ',' })).toEqual([[1.5, 2.5]]);
    expect(read('1,5\n2,5\n', [1], { decimal: '.' })).toEqual([[1, 2]]);
  });
});

describe('what cannot be read for sure', () => {
  it.each<[string, string | Uint8Array, (string | number)[], RegExp]>([
    ['an empty file', '', [1], /the file is empty/],
    ['a header alone', 'a,b\n', [1], /no rows of numbers/],
    ['a spreadsheet', Buffer.from('PK\x03\x04....'), [1], /spreadsheet.*save the table as CSV/],
    ['binary data', Uint8Array.from([1, 0, 0, 0, 200, 3]), [1], /binary/],
    [
      'a word in the first row',
      'a,b\nabout 1,2\n3,4\n5,6\n',
      [1],
      /line 2, column 1 \("a"\): "about 1" is not a number/,
    ],
    ['words between rows', 'a b\n1 2\n3 4\nlater\n5 6\n', [1], /line 4 has words/],
    ['1,234 alone', 'a\tb\n1,234\t2\n', [1], /line 2.*may be 1234 or 1.234.*--decimal/],
    ['1.234 among decimal commas', 'a;b\n0,5;1\n1.234;2\n', [1], /line 3.*may be 1.234 or 1234/],
    ['two decimal marks', 'a;b\n0,5;1\n0.5;2\n', [1], /line 3.*another decimal mark/],
    ['1,5 alone', '1,5\n2,5\n', [1], /line 1.*two numbers, or one with a decimal comma/],
    ['commas in both roles', 'a,b\n1,5,2,5\n3,5,4,5\n', [1], /line 1 names 2 columns, but line 2 has 4.*semicolons/],
    ['one row too long', 'a,b\n1,2\n3,4,5\n6,7\n', [1], /line 3 has 3 cells/],
    ['a local date', 'a,b\n01/02/2024,1\n', [1], /line 2.*day or the month first/],
    ['an impossible date', 'a,b\n2023-02-28,1\n2023-02-30,1\n', [1], /line 3.*not a date/],
    ['a line past the limit', `a,b\n"${'x'.repeat(2e7)}",1\n`, [1], /line 2 is over the limit of 4000000/],
    ['a cell past the limit', `a,b\n"${`${'x'.repeat(1e6)}\n`.repeat(20)}",1\n`, [1], /line 2 is over the limit/],
    ['an unknown name', 'a,b\n1,2\n', ['c'], /no column "c"; the columns are 1 "a", 2 "b"/],
    ['a name without a header', '1 2\n3 4\n', ['c'], /no header, so count from 1 to 2/],
    ['a repeated name', 'a,A ,b\n1,2,3\n', ['a '], /like names; pick the columns by number/],
    ['an empty column', 'a,b,c\n1,,3\n4,,6\n', ['b'], /no row has a value/],
  ])('is refused: %s', (_, file, choices, message) => expectFailure(() => read(file, choices), 'bad-file', message));
});
