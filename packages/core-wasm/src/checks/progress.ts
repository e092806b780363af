import { OffgridError, invalidArgument, quote } from '../offgrid-error.js';

export interface ProgressOptions {
  /** Called with the fraction of the work that is done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
  /** Stops the call with the code `aborted`. A synchronous call sees no events, so abort it from `onProgress`. */
  signal?: AbortSignal;
}

/** Takes the fraction of some work that is done. It throws if the call has been aborted. */
export type Progress = (fraction: number) => void;

export const progressOptionNames = ['onProgress', 'signal'] as const;

/** Checks the two options, and gives a function that reports a fraction and then polls the signal. */
export function startProgress({ onProgress, signal }: ProgressOptions = {}): Progress {
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    throw invalidArgument(`onProgress must be a function, but is ${quote(onProgress)}`);
  }
  if (signal !== undefined && typeof signal?.aborted !== 'boolean') {
    throw invalidArgument(`signal must be an AbortSignal, but is ${quote(signal)}`);
  }
  const poll = (): void => {
    if (signal?.aborted)
      throw new OffgridError('aborted', 'the call was stopped by its signal', { cause: signal.reason });
  };
  poll();
  return (fraction) => {
    onProgress?.(fraction);
    poll();
  };
}
