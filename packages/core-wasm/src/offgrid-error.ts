export type ErrorCode = 'invalid-argument' | 'too-large' | 'not-converged' | 'disposed' | 'aborted' | 'bad-file';

/** Every failure in offgrid. `code` is for programs; the message names the cause and the way out. */
export class OffgridError extends Error {
  override readonly name = 'OffgridError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** The commonest failure, to be thrown by the caller. */
export function invalidArgument(message: string): OffgridError {
  return new OffgridError('invalid-argument', message);
}

/** A value as a message quotes it: short, and with strings told from numbers. */
export function quote(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  if (Array.isArray(value)) {
    const isShort = value.length <= 6 && !value.some(Array.isArray);
    return isShort ? `[${value.map(quote).join(', ')}]` : `an array of ${value.length}`;
  }
  if (ArrayBuffer.isView(value)) return `a ${value.constructor.name}`;
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}
