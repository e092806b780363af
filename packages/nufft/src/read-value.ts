import type { Complex } from '@offgrid/core-wasm';
import { invalidArgument, quote } from '@offgrid/core-wasm/internal';

/** Checks a number that may be real or complex. */
export function readValue(value: unknown, name: string): Complex {
  const { re, im } = (typeof value === 'number' ? { re: value, im: 0 } : (value ?? {})) as Complex;
  if (Number.isFinite(re) && Number.isFinite(im)) return { re, im };
  const found = typeof value === 'object' && re !== undefined ? `{ re: ${quote(re)}, im: ${quote(im)} }` : quote(value);
  throw invalidArgument(`${name} must be a finite number or { re, im }, but is ${found}`);
}
