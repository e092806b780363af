// Helpers for the tests of volumes, here and in the command line's package.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { VIEWS, WIDTH, sinogramOf, writeNpy } from '../../cli/test/scans.js';
import { counting } from '../../io/test/fixtures.js';
import { RedisServer } from './redis-server.js';

/** Line integrals of the Gaussian that `errorOf` knows, with a different height in each row. */
export function writeStack(path: string, rows: number, spoil = (values: number[]) => values) {
  return writeNpy(path, spoil(counting(rows).flatMap((row) => sinogramOf(row))), [rows, VIEWS, WIDTH]);
}

export function filesIn(folder: string) {
  if (!existsSync(folder)) return [];
  const names = readdirSync(folder, { recursive: true }) as string[];
  return names.filter((name) => statSync(join(folder, name), { throwIfNoEntry: false })?.isFile()).sort();
}

/** A digest of every file below a folder, by name: hidden ones and leftovers too. */
export function contentsOf(folder: string) {
  const digest = (name: string) =>
    createHash('sha1')
      .update(readFileSync(join(folder, name)))
      .digest('hex');
  return Object.fromEntries(filesIn(folder).map((name) => [name, digest(name)]));
}

/** The slices that have their final names, in a series or a Zarr. */
export const slicesIn = (folder: string) => filesIn(folder).filter((name) => /^(\d+\.tif|0\/\d+\/0\/0)$/.test(name));

export async function startRedis(...flags: string[]) {
  const server = await RedisServer.start(...flags);
  onTestFinished(() => server.kill());
  return server;
}

export const until = (holds: () => unknown) => vi.waitUntil(holds, { timeout: 90_000, interval: 5 });
