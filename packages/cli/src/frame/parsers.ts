// Readers of flags' values. Each throws a UsageError that the frame puts after "--flag VALUE: ".
import { UsageError } from './usage-error.js';

export type Parser<T> = (text: string) => T;

function numberThat(isValid: (value: number) => boolean, expected: string): Parser<number> {
  return (text) => {
    // Number() alone would take an empty text for 0.
    const value = text.trim() === '' ? NaN : Number(text);
    if (Number.isFinite(value) && isValid(value)) return value;
    throw new UsageError(`expected ${expected}`);
  };
}

export const anyText: Parser<string> = (text) => text;
export const finiteNumber = numberThat(() => true, 'a number');
export const positiveNumber = numberThat((value) => value > 0, 'a number greater than 0');
export const nonNegativeNumber = numberThat((value) => value >= 0, 'a number from 0 up');
export const oddInteger = numberThat((value) => value % 2 === 1, 'an odd whole number');
export const fraction = numberThat((value) => value > 0 && value < 1, 'a number between 0 and 1, such as 1e-6');
export const positiveInteger = numberThat((value) => Number.isInteger(value) && value > 0, 'a whole number above 0');
export const naturalNumber = numberThat((value) => Number.isInteger(value) && value >= 0, 'a whole number from 0 up');

export function oneOf<const T extends string>(choices: readonly T[]): Parser<T> {
  return (text) => {
    if (choices.includes(text as T)) return text as T;
    throw new UsageError(`expected one of ${choices.join(', ')}`);
  };
}

/** Values with `separator` between them, as many as one of `counts`. */
export function listOf<T>(parse: Parser<T>, counts: readonly number[], separator: string = ','): Parser<T[]> {
  return (text) => {
    const parts = text.split(separator);
    if (counts.includes(parts.length)) return parts.map((part) => parse(part.trim()));
    throw new UsageError(`expected ${counts.join(' or ')} values with "${separator}" between them`);
  };
}
