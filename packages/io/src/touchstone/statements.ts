import { quote } from '@offgrid/core-wasm/internal';
import { badFile } from '../bad-file.js';

/** One line of the file, split at its "!". Either part may be empty. */
export interface Statement {
  /** Counted from 1. */
  readonly line: number;
  readonly text: string;
  readonly comment: string;
}

/** Programs write decimal commas in some locales, Fortran's D for E, and -inf for 0 in decibels. */
const NUMBER = /^[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[ed][+-]?\d+)?$/i;
const MINUS_INFINITY = /^-(?:inf(?:inity)?|1\.#inf0*)$/i;

export function splitStatements(content: string): Statement[] {
  return content.split(/\r\n|[\n\r]/).flatMap((whole, index) => {
    const mark = whole.includes('!') ? whole.indexOf('!') : whole.length;
    // DOS ended its files with this character.
    const text = whole.slice(0, mark).replace('\x1a', '').trim();
    const comment = whole.slice(mark + 1).trim();
    return text || comment ? [{ line: index + 1, text, comment }] : [];
  });
}

export function wordsOf(text: string): string[] {
  return text.split(/\s+/).filter(Boolean);
}

/** NaN for a word that is not a number. */
export function toNumber(word: string): number {
  if (NUMBER.test(word)) return Number(word.replace(',', '.').replace(/d/i, 'e'));
  return MINUS_INFINITY.test(word) ? -Infinity : NaN;
}

export function numbersOf({ line, text }: Pick<Statement, 'line' | 'text'>): number[] {
  return wordsOf(text).map((word) => {
    const value = toNumber(word);
    if (!Number.isNaN(value)) return value;
    throw badFile(
      `line ${line}: ${quote(word)} is not a number; part numbers with spaces, and start a comment with "!"`,
    );
  });
}
