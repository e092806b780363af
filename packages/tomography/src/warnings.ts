import { readWarn as readAnyWarn } from '@offgrid/core-wasm/internal';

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

export const readWarn: (options?: WarningOptions) => Warn = readAnyWarn;
