import { invalidArgument, quote } from '@offgrid/core-wasm/internal';

/** Hears how a run goes. */
export interface Observer {
  /** Something that was found or assumed. */
  note(message: string): void;
  /** Something that may make the result wrong. */
  warn(message: string): void;
  progress(fraction: number): void;
  /** The scan can be read and the settings are good. */
  onChecked?(): void;
  /** From now on there are temporary files, so stop the run by its signal. Until now the process could simply end. */
  onWriting?(): void;
}

interface Listeners {
  onNote?: (message: string) => void;
  onWarning?: (warning: { message: string }) => void;
}

/** The caller's listeners, checked now and not when a long run first has something to say. */
export function readListeners({ onNote, onWarning }: Listeners): Pick<Observer, 'note' | 'warn'> {
  for (const [name, listener] of Object.entries({ onNote, onWarning })) {
    if (!listener || typeof listener === 'function') continue;
    throw invalidArgument(`${name} must be a function, but is ${quote(listener)}`);
  }
  return {
    note: (message) => onNote?.(message),
    warn: (message) => (onWarning ? onWarning({ message }) : console.warn(`offgrid: ${message}`)),
  };
}
