import { randomUUID } from 'node:crypto';
import { open, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { writing } from './file-error.js';

const LONGEST_WRITE = 2 ** 30;

export interface Placement {
  /** By default the file must be new, which also keeps a link from being followed. */
  flags?: string;
  position?: number;
  /** Whether to wait for the disk, so that a name given afterwards cannot outlive the bytes in a power cut. */
  isDurable?: boolean;
}

export async function writeParts(path: string, parts: readonly Uint8Array[], placement: Placement): Promise<void> {
  const { flags = 'wx', isDurable } = placement;
  let { position = 0 } = placement;
  const file = await open(path, flags);
  try {
    for (const part of parts) {
      for (let at = 0; at < part.length;) {
        at += (await file.write(part, at, Math.min(part.length - at, LONGEST_WRITE), position + at)).bytesWritten;
      }
      position += part.length;
    }
    if (isDurable) await file.datasync();
  } finally {
    await file.close();
  }
}

export function temporaryIn(folder: string): string {
  return join(folder, `${randomUUID()}.partial`);
}

/** Writes a whole file by way of the folder `scratch`, or leaves what was there. */
export async function writeJson(path: string, value: unknown, scratch: string): Promise<void> {
  const temporary = temporaryIn(scratch);
  try {
    await writing(path, async () => {
      await writeParts(temporary, [Buffer.from(`${JSON.stringify(value, undefined, 2)}\n`)], { isDurable: true });
      await rename(temporary, path);
    });
  } finally {
    await rm(temporary, { force: true });
  }
}

/** Removes a file, or a folder with all in it. It tries again if a worker adds a file meanwhile. */
export function remove(path: string, { recursive }: { recursive: boolean } = { recursive: true }): Promise<void> {
  return writing(path, () => rm(path, { recursive, force: true, maxRetries: 3 }));
}
