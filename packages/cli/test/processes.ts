// The command in processes of its own, for tests that kill it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { bundleCommand } from './bundle-command.js';

/** Gives a function that starts the command. */
export function useProcesses() {
  let command: string;
  beforeAll(async () => void (command = await bundleCommand()));
  afterAll(() => rmSync(dirname(command), { recursive: true, force: true }));

  /** `through` is a program that runs the rest of the line. */
  return (args: unknown[], { env = {}, through = [] as string[] } = {}) => {
    const [program, ...rest] = [...through, process.execPath, command, ...args.map(String)];
    const child = spawn(program, rest, { env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
    const printed = { stdout: '', stderr: '' };
    child.stdout.on('data', (text) => (printed.stdout += text));
    child.stderr.on('data', (text) => (printed.stderr += text));
    const ended = once(child, 'close').then(([status, signal]) => ({ status, signal, ...printed }));
    const kill = (signal: NodeJS.Signals) => (child.kill(signal), ended);
    onTestFinished(() => kill('SIGKILL'));
    return { printed, ended, kill };
  };
}
