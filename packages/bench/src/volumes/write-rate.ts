import { closeSync, fdatasyncSync, openSync, rmSync, writeSync } from 'node:fs';
import { time } from '../timing.js';

/** The bytes a second at which a folder takes files of this size, each flushed to the disk as a slice is. */
export function writeRate(folder: string, bytes: number): number {
  const body = new Uint8Array(bytes).map((_, i) => i * 2654435761);
  const paths = Array.from({ length: Math.ceil(2 ** 29 / bytes) }, (_, i) => `${folder}/rate-${i}`);
  const milliseconds = time(() => {
    for (const path of paths) {
      const file = openSync(path, 'w');
      writeSync(file, body);
      fdatasyncSync(file);
      closeSync(file);
    }
  });
  for (const path of paths) rmSync(path);
  return (1000 * paths.length * bytes) / milliseconds;
}
