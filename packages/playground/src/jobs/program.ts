// The text of the programs that the page shows. Whatever comes from a file enters one only through `literal`.

const WIDTH = 100;

/** An expression that `literal` writes as it stands. */
export class Expression {
  constructor(readonly text: string) {}
}

/** A variable's name or other code, to stand among literal values. */
export const expression = (text: string): Expression => new Expression(text);

/** JavaScript for a value, with every digit. Properties that are undefined are left out. */
export function literal(value: unknown): string {
  if (value instanceof Expression) return value.text;
  if (typeof value === 'string') return quoted(value);
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  const properties = Object.entries(value)
    .filter(([, property]) => property !== undefined)
    .map(([key, property]) => (literal(property) === key ? key : `${key}: ${literal(property)}`));
  const line = `{ ${properties.join(', ')} }`;
  return line.length < 0.5 * WIDTH ? line : `{\n${properties.map((property) => `  ${property},\n`).join('')}}`;
}

/** A last argument of options, with its comma, or nothing if none is set. */
export function optionsArgument(options: object): string {
  return Object.values(options).some((value) => value !== undefined) ? `, ${literal(options)}` : '';
}

/** A list of numbers, over as many lines as it needs. */
export function numberList(values: readonly number[]): string {
  const line = literal(values);
  if (line.length < 0.8 * WIDTH) return line;
  const lines = `${values.join(', ')}, `.match(new RegExp(`.{1,${WIDTH - 4}}, `, 'g')) ?? [];
  return `[\n${lines.map((part) => `  ${part.trimEnd()}\n`).join('')}]`;
}

type Line = string | false | undefined;

/** Paragraphs of lines, after the imports of those of `available` that the lines call. */
export function program(available: Record<string, string[]>, ...paragraphs: Line[][]): string {
  const body = paragraphs.map((lines) => lines.filter(Boolean).join('\n')).filter(Boolean);
  const bare = body.join('\n').replace(/\/\/.*|'(?:[^'\\\n]|\\.)*'/g, '');
  const imports = Object.entries(available).flatMap(([module, names]) => {
    const used = names.filter((name) => new RegExp(`(?<![.\\w])${name}\\(`).test(bare));
    return used.length > 0 ? [`import { ${used.join(', ')} } from '${module}';`] : [];
  });
  return `${[imports.join('\n'), ...body].join('\n\n')}\n`;
}

/** The source of an example's module, as functions of the program itself. */
export function inlined(source: string): string {
  return source
    .replace(/^ \* @.*\r?\n/gm, '')
    .replace(/^\/\*\*\r?\n \* (.*)\r?\n \*\//gm, '// $1')
    .replace(/^export /gm, '')
    .trim();
}

/** Characters that cannot be seen, or that turn the text around, are written as escapes. */
function quoted(text: string): string {
  const escaped = text
    .replace(/['\\]/g, '\\$&')
    .replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (letter) => `\\u{${letter.codePointAt(0)?.toString(16)}}`);
  return `'${escaped}'`;
}
