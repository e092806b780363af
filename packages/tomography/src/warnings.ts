import { invalidArgument, quote } from '@offgrid/core-wasm/internal';

/** Something that did not stop a call but may spoil its result. `code` is for programs, the message for people. */
export interface Warning {
  code: 'missing-wedge' | 'unsure-center' | 'no-open-beam' | 'negative-counts' | 'not-converged';
  message: string;
}

export interface WarningOptions {
  /** Receives each warning. Default: `console.warn` prints its message. */
  onWarning?: (warning: Warning) => void;
}

export type Warn = (warning: Warning) => void;

export function readWarn({ onWarning }: WarningOptions = {}): Warn {
  if (onWarning === undefined) return ({ message }) => console.warn(`offgrid: ${message}`);
  if (typeof onWarning === 'function') return onWarning;
  throw invalidArgument(`onWarning must be a function, but is ${quote(onWarning)}`);
}
