import { availableParallelism } from 'node:os';
import { useThreads } from '@offgrid/core-wasm';
import { commands } from '../commands.js';
import { checkOutput } from '../files/check-output.js';
import type { Invocation, Flags, OutputFlag } from './command.js';
import { parseArguments } from './parse-arguments.js';
import { Terminal, printable, printableJson } from './terminal.js';
import { UsageError } from './usage-error.js';

/** Runs the command that the first argument names, prints its result or its failure, and gives the exit status. */
export async function runCommand([name, ...args]: string[]): Promise<number> {
  const terminal = new Terminal(args.includes('--quiet'));
  try {
    await run(name, args, terminal);
    return 0;
  } catch (error) {
    const { message: raw = String(error), code = 'failed', stack = '' } = error as NodeJS.ErrnoException;
    const message = withoutPasswords(raw, [name, ...args]);
    terminal.fail(message);
    if (process.env.OFFGRID_DEBUG) console.error(withoutPasswords(stack, [name, ...args]));
    if (args.includes('--json')) print([printableJson({ error: { code, message } })]);
    return error instanceof UsageError ? 2 : 1;
  }
}

async function run(name: string, args: string[], terminal: Terminal): Promise<void> {
  const listed = commands.find((command) => command.name === name);
  if (!listed) {
    const names = commands.map((command) => command.name).join(', ');
    throw new UsageError(`${JSON.stringify(name)} is not a command; start with one of ${names}`);
  }
  const { command } = await listed.load();
  const parsed = parseArguments(listed, command, args);
  if (!parsed) return;

  const { output, json, threads = availableParallelism(), ...flags } = parsed.flags;
  if (command.output && output !== undefined) checkOutput(output, command.output.extensions, [parsed.operand]);
  if (command.threads !== false) await useThreads(threads);
  const invocation = { operand: parsed.operand, flags, output, threads, terminal } as Invocation<Flags, OutputFlag>;
  const report = await command.run(invocation);
  terminal.clearProgress();
  print(json ? [printableJson({ ...report.json, warnings: terminal.warnings })] : report.lines.map(printable));
}

/** A URL in the wrong place, as after a misspelt flag, is quoted back like any other argument. */
function withoutPasswords(text: string, args: readonly string[]): string {
  const secrets = args.flatMap((argument) => /:\/\/(.+@)/s.exec(argument)?.[1] ?? []);
  return secrets.reduce((rest, secret) => rest.replaceAll(secret, '***@'), text);
}

function print(lines: string[]): void {
  // A reader such as `head` may have gone by now, which is no failure of ours.
  process.stdout.write(lines.map((line) => `${line}\n`).join(''), (error) => {
    if (error) process.stdout.once('error', () => undefined);
  });
}
