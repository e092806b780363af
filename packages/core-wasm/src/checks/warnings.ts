import { invalidArgument, quote } from '../offgrid-error.js';

/** Something that did not stop a call but may spoil its result. `code` is for programs, the message for people. */
export interface WarningOf<Code extends string> {
  code: Code;
  message: string;
}

/** The caller's `onWarning`, or else a function that prints the message. */
export function readWarn<W extends WarningOf<string>>({ onWarning }: { onWarning?: (warning: W) => void } = {}): (
  warning: W,
) => void {
  if (onWarning === undefined) return ({ message }) => console.warn(`offgrid: ${message}`);
  if (typeof onWarning === 'function') return onWarning;
  throw invalidArgument(`onWarning must be a function, but is ${quote(onWarning)}`);
}
