import { withFile } from '@offgrid/cluster/internal';
import { Interrupts } from '../frame/interrupts.js';
import { closeSync, openSync, renameSync, rmSync, writeSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const LONGEST_WRITE = 2 ** 30;

/** Files that take their names only on `commit`. A failure or an interrupt before then leaves none of them. */
export class PendingFiles implements Disposable {
  private readonly temporaryOf = new Map<string, string>();
  private readonly interrupts = new Interrupts();

  constructor() {
    this.interrupts.signal.addEventListener('abort', () => {
      this[Symbol.dispose]();
      this.interrupts.passOn();
    });
  }

  append(path: string, bytes: Uint8Array): void {
    const isNew = !this.temporaryOf.has(path);
    if (this.temporaryOf.size === 0) this.interrupts.listen();
    const name = `.${basename(path).slice(0, 50)}.${Math.random().toString(36).slice(2)}.partial`;
    const temporary = this.temporaryOf.get(path) ?? join(dirname(path), name);
    this.temporaryOf.set(path, temporary);
    withFile('write', path, () => {
      const file = openSync(temporary, isNew ? 'wx' : 'a');
      try {
        for (let at = 0; at < bytes.length;)
          at += writeSync(file, bytes, at, Math.min(bytes.length - at, LONGEST_WRITE));
      } finally {
        closeSync(file);
      }
    });
  }

  commit(): void {
    for (const [path, temporary] of this.temporaryOf) withFile('write', path, () => renameSync(temporary, path));
    this.temporaryOf.clear();
  }

  [Symbol.dispose](): void {
    this.interrupts[Symbol.dispose]();
    for (const temporary of this.temporaryOf.values()) rmSync(temporary, { force: true });
    this.temporaryOf.clear();
  }
}

/** Writes a whole file, or leaves what was there. */
export function writeOutput(path: string, ...parts: (Uint8Array | string)[]): void {
  using files = new PendingFiles();
  for (const part of parts) files.append(path, typeof part === 'string' ? Buffer.from(part) : part);
  files.commit();
}
