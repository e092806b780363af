// One table, as different people and programs would save it. The first column holds days.

type Save = (names: string[], columns: ArrayLike<number>[]) => Uint8Array;

interface Style {
  delimiter?: string;
  end?: string;
  cell?: (value: number, column: number) => string;
  /** Changes the rows, of which the first is the header. */
  edit?: (rows: string[][]) => string[][];
  encode?: (text: string) => Uint8Array;
}

function style({ delimiter = ',', end = '\n', cell = String, edit = (rows) => rows, encode }: Style): Save {
  return (names, columns) => {
    const rows = Array.from(columns[0], (_, row) => columns.map((values, column) => cell(values[row], column)));
    const text = edit([names, ...rows]).reduce((all, row) => all + row.join(delimiter) + end, '');
    return encode ? encode(text) : Buffer.from(text);
  };
}

const withComma = (value: number) => String(value).replace('.', ',');
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const titled = (rows: string[][]) => [['Étoile n° 7, observée en 2024'], [], ...rows];

function isoDate(days: number) {
  const seconds = (days - 40587) * 86400;
  const whole = new Date(1000 * Math.floor(seconds)).toISOString().slice(0, 19);
  return `${whole}${Math.min(0.999999, seconds - Math.floor(seconds))
    .toFixed(6)
    .slice(1)}Z`;
}

export const waysToSave: Record<string, Save> = {
  commas: style({}),
  'semicolons and decimal commas': style({ delimiter: ';', cell: withComma, end: '\r\n' }),
  tabs: style({ delimiter: '\t' }),
  'tabs and decimal commas': style({ delimiter: '\t', cell: withComma }),
  'runs of spaces': style({ delimiter: ' ', cell: (value) => String(value).padStart(22) }),
  'a UTF-8 mark': style({ encode: (text) => Buffer.from(`\ufeff${text}`) }),
  'UTF-16 with a mark': style({ delimiter: '\t', encode: (text) => utf16(`\ufeff${text}`) }),
  'UTF-16 without a mark': style({ encode: utf16 }),
  'big-endian UTF-16': style({ encode: (text) => utf16(`\ufeff${text}`).swap16() }),
  'big-endian UTF-16 without a mark': style({ encode: (text) => utf16(text).swap16() }),
  'a Windows code page': style({ edit: titled, encode: (text) => Buffer.from(text, 'latin1') }),
  comments: style({ edit: ([head, first, ...rest]) => [['# a, b'], head, first, ['% 1, 2, 3'], ...rest, ['// end']] }),
  'the header in a comment': style({
    delimiter: ' ',
    edit: ([head, ...rest]) => [['#1 2 3'], ['#', ...head], ...rest],
  }),
  'a title': style({ edit: titled }),
  'a title over spaces': style({ delimiter: ' ', edit: (rows) => [['My variable star'], ...rows] }),
  'no header': style({ edit: (rows) => rows.slice(1) }),
  'a title and no header': style({ edit: (rows) => titled(rows.slice(1)) }),
  'a units row': style({ edit: ([head, ...rest]) => [head, head.map((_, i) => (i ? 'mag' : 'days')), ...rest] }),
  quotes: style({ edit: (rows) => rows.map((row) => row.map((cell) => `"${cell}"`)) }),
  'quoted decimal commas': style({ cell: (value) => `"${withComma(value)}"` }),
  'empty rows': style({ edit: (rows) => rows.flatMap((row, i) => (i < 3 ? [row, [], row.map(() => '')] : [row])) }),
  'old Mac line ends': style({ end: '\r' }),
  'Fortran exponents': style({ delimiter: '  ', cell: (value) => value.toExponential().replace('e', 'D') }),
  'ISO dates': style({ cell: (value, column) => (column ? String(value) : isoDate(value % 2400000)) }),
  'extra columns': style({
    edit: (rows) => rows.map((row, i) => (i ? [`${i}`, ...row, '"a, b"'] : ['id', ...row, 'note'])),
  }),
  'reversed columns in capitals': style({
    edit: (rows) => rows.map((row) => row.map((c) => c.toUpperCase()).reverse()),
  }),
  'missing values': style({
    edit: ([head, first, ...rest]) => [head, first.with(1, ''), first, first.with(0, 'NaN'), ...rest],
  }),
};
