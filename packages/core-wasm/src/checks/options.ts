import type { Precision } from '../arrays/ndarray.js';
import { invalidArgument, quote } from '../offgrid-error.js';

/** Throws unless `options` is absent or an object with only these keys. A near miss gets a suggestion. */
export function checkOptions<T extends object>(
  options: T | undefined,
  allowed: readonly (keyof T & string)[],
  caller: string,
): void {
  if (options === undefined) return;
  if (typeof options !== 'object' || options === null || Array.isArray(options) || ArrayBuffer.isView(options)) {
    throw invalidArgument(`the options of ${caller} must be an object, but are ${quote(options)}`);
  }
  for (const key of Object.keys(options)) {
    if ((allowed as readonly string[]).includes(key)) continue;
    const near = allowed.find((name) => isNearMiss(key.toLowerCase(), name.toLowerCase()));
    const wayOut = near ? `did you mean ${quote(near)}?` : `its options are ${allowed.join(', ')}`;
    throw invalidArgument(`${caller} has no option ${quote(key)}; ${wayOut}`);
  }
}

/** Whether one word begins the other, or they differ in one stretch of at most two letters. */
function isNearMiss(a: string, b: string): boolean {
  const shorter = Math.min(a.length, b.length);
  let head = 0;
  while (head < shorter && a[head] === b[head]) head++;
  let tail = 0;
  while (head + tail < shorter && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return shorter >= 3 && (head === shorter || Math.max(a.length, b.length) - head - tail <= 2);
}

export function readChoice<const T>(value: unknown, choices: readonly T[], name: string): T {
  if (choices.includes(value as T)) return value as T;
  throw invalidArgument(`${name} is ${quote(value)}; use one of ${choices.map(quote).join(', ')}`);
}

export function readNumber(value: unknown, name: string): number {
  if (typeof value === 'number' && Number.isFinite(value)) return value;
  throw invalidArgument(`${name} must be a finite number, but is ${quote(value)}`);
}

export function readPositive(value: unknown, name: string): number {
  if (readNumber(value, name) > 0) return value as number;
  throw invalidArgument(`${name} must be greater than 0, but is ${quote(value)}`);
}

export function readInteger(value: unknown, name: string, least: number = 1): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= least) return value;
  throw invalidArgument(`${name} must be a whole number of at least ${least}, but is ${quote(value)}`);
}

/** The caller's tolerance, or the default for the precision. */
export function readTolerance(value: unknown, precision: Precision): number {
  if (value === undefined) return precision === 'single' ? 1e-5 : 1e-9;
  if (typeof value === 'number' && value > 0 && value < 1) return value;
  throw invalidArgument(`tolerance must be a number between 0 and 1, such as 1e-9, but is ${quote(value)}`);
}
