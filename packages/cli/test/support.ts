// Helpers for the tests of every command.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { format } from 'node:util';
import { onTestFinished, vi } from 'vitest';
import { main } from '../src/index.js';

/** Runs the command line in this process. `json` is standard output, parsed, when `--json` is given. */
export async function offgrid(...args: string[]) {
  const printed = { stdout: '', stderr: '' };
  const spies = [
    vi.spyOn(process.stdout, 'write').mockImplementation((text) => Boolean((printed.stdout += text))),
    vi.spyOn(process.stderr, 'write').mockImplementation((text) => Boolean((printed.stderr += text))),
    vi.spyOn(console, 'log').mockImplementation((...parts) => void (printed.stdout += `${format(...parts)}\n`)),
    vi.spyOn(console, 'error').mockImplementation((...parts) => void (printed.stderr += `${format(...parts)}\n`)),
  ];
  try {
    const status = await main(args);
    return { status, ...printed, json: args.includes('--json') ? JSON.parse(printed.stdout) : undefined };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

/** Makes a folder that goes when the test ends, and gives a function from a name to its path there. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'offgrid-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return (name = '') => join(folder, name);
}
