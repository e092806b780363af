import type { Complex } from '@offgrid/core-wasm';
import { checkOptions, invalidArgument, quote, readInteger, readNumber } from '@offgrid/core-wasm/internal';
import { readValue } from '../read-value.js';

/** The function f(x) (x − from)^leftPower (to − x)^rightPower on a part of [0, 1]. */
export interface Piece {
  from: number;
  to: number;
  /** Smooth from `from` to `to`. It is called only between them. */
  f: (x: number) => number | Complex;
  /** Above −1. Default 0. */
  leftPower?: number;
  /** Above −1. Default 0. */
  rightPower?: number;
}

/** `weight` times Dirac's delta at a point of [0, 1], or times one of its derivatives. */
export interface Delta {
  at: number;
  /** Default 1. */
  weight?: number | Complex;
  /** Default 0. */
  derivative?: number;
}

export interface CheckedPiece extends Required<Piece> {
  readonly name: string;
}

export interface CheckedDelta extends Required<Delta> {
  readonly weight: Complex;
  readonly name: string;
}

/** Beyond these, the numbers on the way leave the range of a double. */
const HIGHEST_POWER = 100;
const HIGHEST_DERIVATIVE = 20;

export function readPieces(list: unknown): { pieces: CheckedPiece[]; deltas: CheckedDelta[] } {
  if (!Array.isArray(list))
    throw invalidArgument(`pieces must be an array such as [{ from, to, f }], but is ${quote(list)}`);
  const pieces: CheckedPiece[] = [];
  const deltas: CheckedDelta[] = [];
  for (const [index, item] of (list as unknown[]).entries()) {
    const name = `pieces[${index}]`;
    if (typeof item !== 'object' || item === null || Array.isArray(item)) {
      throw invalidArgument(`${name} must be { from, to, f } or { at }, but is ${quote(item)}`);
    }
    if ('at' in item) deltas.push(readDelta(item as Delta, name));
    else pieces.push(readPiece(item as Piece, name));
  }
  return { pieces: pieces.filter(({ from, to }) => from < to), deltas };
}

function readPiece(piece: Piece, name: string): CheckedPiece {
  checkOptions(piece, ['from', 'to', 'f', 'leftPower', 'rightPower'], name);
  const [from, to] = [readPlace(piece.from, `${name}.from`), readPlace(piece.to, `${name}.to`)];
  if (to < from) throw invalidArgument(`${name} runs from ${from} back to ${to}; swap them`);
  const { f, leftPower = 0, rightPower = 0 } = piece;
  if (typeof f !== 'function') throw invalidArgument(`${name}.f must be a function of x, but is ${quote(f)}`);
  return {
    from,
    to,
    f,
    leftPower: readPower(leftPower, `${name}.leftPower`),
    rightPower: readPower(rightPower, `${name}.rightPower`),
    name,
  };
}

function readDelta(delta: Delta, name: string): CheckedDelta {
  checkOptions(delta, ['at', 'weight', 'derivative'], name);
  const derivative = readInteger(delta.derivative ?? 0, `${name}.derivative`, 0);
  if (derivative > HIGHEST_DERIVATIVE) {
    throw invalidArgument(`${name}.derivative is ${derivative}; the limit is ${HIGHEST_DERIVATIVE}`);
  }
  return {
    at: readPlace(delta.at, `${name}.at`),
    weight: readValue(delta.weight ?? 1, `${name}.weight`),
    derivative,
    name,
  };
}

function readPlace(value: unknown, name: string): number {
  const x = readNumber(value, name);
  if (x >= 0 && x <= 1) return x;
  throw invalidArgument(`${name} is ${x}; it must lie in [0, 1], so scale x by the period`);
}

function readPower(value: unknown, name: string): number {
  const power = readNumber(value, name);
  if (power <= -1)
    throw invalidArgument(`${name} is ${power}; a power of -1 or less has no integral, so it must be above -1`);
  if (power > HIGHEST_POWER)
    throw invalidArgument(`${name} is ${power}; the limit is ${HIGHEST_POWER}, so put it in f`);
  return power;
}
