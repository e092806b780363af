import type { Terminal } from './terminal.js';

/** A flag that takes a value. Its key `minPeriod` is `--min-period`. */
export interface ValueFlag<T = unknown> {
  /** The value's name in the help, such as `N` or `A:B`. */
  value: string;
  help: string;
  /** One of `parsers.ts`. It throws a `UsageError` that says what was expected. */
  parse(text: string): T;
  required?: boolean;
}

/** A flag that takes no value. */
export interface Switch {
  help: string;
}

export type Flags = Record<string, ValueFlag | Switch>;

/** What the user gave. An absent flag is `undefined`. */
export type FlagValues<F extends Flags> = {
  [Key in keyof F]: F[Key] extends ValueFlag<infer T>
    ? F[Key] extends { required: true }
      ? T
      : T | undefined
    : true | undefined;
};

/** `-o`. The frame checks its extension and folder, and that it is not the operand, before the command runs. */
export interface OutputFlag {
  extensions: readonly string[];
  help: string;
  required?: boolean;
}

export interface Invocation<F extends Flags, O extends OutputFlag | undefined> {
  operand: string;
  flags: FlagValues<F>;
  output: O extends { required: true } ? string : string | undefined;
  /** `--threads`, or every core. */
  threads: number;
  terminal: Terminal;
}

/** A command's result, for standard output: `json` with `--json`, and otherwise `lines`. */
export interface Report {
  json: Record<string, unknown>;
  lines: string[];
}

export interface Command<F extends Flags = Flags, O extends OutputFlag | undefined = OutputFlag | undefined> {
  /** The one positional argument, if the command has one. It is required unless it has a default. */
  operand?: { name: string; help: string; default?: string };
  flags: F;
  output?: O;
  /** Whole command lines, for the end of the help. */
  examples: readonly string[];
  /** False for a command that runs no kernel on the main thread. The frame then starts no threads and adds no `--threads`. */
  threads?: boolean;
  run(invocation: Invocation<F, O>): Promise<Report> | Report;
}

/** Gives `run` the types of the flags. The frame adds `--json`, `--quiet`, `--threads` and `--help`. */
export function defineCommand<const F extends Flags, const O extends OutputFlag | undefined = undefined>(
  command: Command<F, O>,
): Command {
  return command as unknown as Command;
}
