import { quote } from '@offgrid/core-wasm/internal';
import { badFile } from '../bad-file.js';
import { toNumber, wordsOf, type Statement } from './statements.js';

const units: Record<string, number> = { HZ: 1, KHZ: 1e3, MHZ: 1e6, GHZ: 1e9, THZ: 1e12 };
const parameters = ['S', 'Y', 'Z', 'H', 'G'] as const;
const formats = ['MA', 'DB', 'RI'] as const;

export interface OptionLine {
  hertzPerUnit: number;
  parameter: (typeof parameters)[number];
  format: (typeof formats)[number];
  /** One for all ports, or one for each. */
  resistances: number[];
}

/** Reads `# GHz S MA R 50`. Its words come in any order, and those are their defaults. */
export function readOptionLine({ line, text }: Statement): OptionLine {
  const options: OptionLine = { hertzPerUnit: units.GHZ, parameter: 'S', format: 'MA', resistances: [50] };
  const words = wordsOf(text.slice(1).replace(/\bR(?=\d)/i, 'R '));
  for (let at = 0; at < words.length; at++) {
    const word = words[at].toUpperCase();
    const parameter = parameters.find((name) => name === word);
    const format = formats.find((name) => name === word);
    if (Object.hasOwn(units, word)) options.hertzPerUnit = units[word];
    else if (parameter) options.parameter = parameter;
    else if (format) options.format = format;
    else if (word === 'R') {
      options.resistances = [];
      while (Number.isFinite(toNumber(words[at + 1] ?? ''))) options.resistances.push(toNumber(words[++at]));
      if (options.resistances.length === 0) throw badFile(`line ${line}: R must be followed by a resistance in ohms`);
    } else {
      throw badFile(
        `line ${line}: the option line has ${quote(words[at])}; it should read like "# GHz S MA R 50", ` +
          'and a comment starts with "!"',
      );
    }
  }
  return options;
}

/** Whether a line is surely an option line, and not a table's comment such as "# s" or "# Hz". */
export function isOptionLine({ text }: Statement): boolean {
  const words = wordsOf(text.slice(1).toUpperCase());
  const isKnown = (word: string): boolean => /^(?:[KMGT]?HZ|[SYZHG]|MA|DB|RI|R|R?[\d.,E+]+)$/.test(word);
  const known = words.filter(isKnown);
  const isTelling = known.length >= 3 && known.some((word) => /^(?:MA|DB|RI)$/.test(word));
  return text.startsWith('#') && isTelling && known.length >= words.length - 1;
}
