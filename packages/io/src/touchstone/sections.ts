import { quote } from '@offgrid/core-wasm/internal';
import { badFile } from '../bad-file.js';
import { readOptionLine, type OptionLine } from './option-line.js';
import type { Statement } from './statements.js';

const keywordNames = [
  'Version',
  'Number of Ports',
  'Two-Port Data Order',
  'Number of Frequencies',
  'Number of Noise Frequencies',
  'Reference',
  'Matrix Format',
  'Mixed-Mode Order',
  'Begin Information',
  'End Information',
  'Network Data',
  'Noise Data',
  'End',
] as const;

export type Keyword = (typeof keywordNames)[number];

/** The statements of a file, sorted by what they are. */
export interface Sections {
  options: OptionLine;
  /** What follows each keyword, joined up where it runs over several lines. */
  keywords: Map<Keyword, { line: number; text: string }>;
  /** With the comments among them. */
  network: Statement[];
  noise: Statement[];
  /** Those before the first data. */
  comments: string[];
}

const KEYWORD = /^\[([^\]]*)\](.*)$/s;
const NEEDED = 'a Touchstone file needs one such as "# GHz S MA R 50" before its data';

function keyOf(name: string): string {
  return name.toLowerCase().replace(/[^a-z]/g, '');
}

export function keywordOf({ text }: Statement): Keyword | undefined {
  const name = KEYWORD.exec(text)?.[1];
  return name === undefined ? undefined : keywordNames.find((known) => keyOf(known) === keyOf(name));
}

export function splitSections(statements: readonly Statement[]): Sections {
  const sections: Omit<Sections, 'options'> = { keywords: new Map(), network: [], noise: [], comments: [] };
  const { keywords, network, noise, comments } = sections;
  let options: OptionLine | undefined;
  let current: Keyword | undefined;
  for (const statement of statements) {
    const { line, text, comment } = statement;
    const keyword = keywordOf(statement);
    if (current === 'Begin Information' && keyword !== 'End Information') continue;
    if (comment && network.length === 0 && (text === '' || /^[#[]/.test(text))) comments.push(comment);

    if (keyword) {
      if (keywords.has(keyword)) throw badFile(`line ${line}: [${keyword}] occurs twice; remove one`);
      keywords.set(keyword, { line, text: text.slice(text.indexOf(']') + 1).trim() });
      current = keyword;
      if (keyword === 'End') break;
    } else if (text.startsWith('[')) {
      throw badFile(`line ${line}: ${quote(text)} is not a keyword of Touchstone 2; remove it, or mend its spelling`);
    } else if (text.startsWith('#')) {
      // The specification has later option lines ignored.
      options ??= readOptionLine(statement);
    } else if (current === 'Noise Data') {
      noise.push(statement);
    } else if (current === 'Network Data' || !keywords.has('Version')) {
      if (text && !options) throw badFile(`line ${line}: ${quote(text)} comes before the option line; ${NEEDED}`);
      if (text || network.length > 0) network.push(statement);
    } else if (text) {
      const open = current && keywords.get(current);
      if (!open || current === 'Version') throw badFile(`line ${line}: put [Network Data] before ${quote(text)}`);
      open.text = `${open.text} ${text}`;
    }
  }
  if (!options) throw badFile(`there is no option line; ${NEEDED}`);
  if (keywords.size > 0 && !keywords.has('Version'))
    throw badFile('a file with keywords must start with [Version] 2.0');
  if (keywords.has('Version') && !keywords.has('Network Data')) throw badFile('there is no [Network Data] keyword');
  if (network.length === 0) throw badFile('the file holds no data');
  return { ...sections, options };
}
