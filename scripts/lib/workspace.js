import { existsSync, readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { digestFiles, filesBelow, whenStale } from './cache.js';
import { ensureDependencies, toolEnvironment } from './dependencies.js';
import { ensureNative } from './native.js';
import { announce, root, run } from './shell.js';

/** @returns {string[]} the folders of the packages that have something to build */
export function builtPackages() {
  return readdirSync(join(root, 'packages'))
    .map((name) => join(root, 'packages', name))
    .filter((folder) => existsSync(join(folder, 'tsup.config.ts')));
}

/** @returns {string} a digest of everything that the TypeScript builds read */
function sourceDigest() {
  const settings = ['package.json', 'tsup.config.ts'];
  return digestFiles([
    ...[...settings, 'pnpm-lock.yaml', 'tsconfig.base.json', 'tsup.package.ts'].map((file) => join(root, file)),
    ...builtPackages().flatMap((folder) => [
      ...settings.map((file) => join(folder, file)),
      ...filesBelow(join(folder, 'src')).filter((path) => !path.endsWith('.test.ts')),
    ]),
  ]);
}

/**
 * Installs what is missing and compiles the kernels: all that the sources need in order to run.
 * @returns {Promise<void>}
 */
export async function setUp() {
  await ensureDependencies();
  await ensureNative();
}

/**
 * Builds each package into its own `dist`.
 * @returns {Promise<void>}
 */
export async function buildPackages() {
  await setUp();
  const outputs = builtPackages().map((folder) => join(folder, 'dist', 'index.js'));
  await whenStale({ name: 'packages', inputs: sourceDigest(), outputs }, () => {
    announce('building the packages');
    const flags = ['--output-logs=errors-only', `--concurrency=${availableParallelism()}`];
    run('turbo', ['run', 'build', ...flags], { env: toolEnvironment() });
  });
}

/**
 * Builds the root package, which is the whole product in one install.
 * @returns {Promise<void>}
 */
export async function buildBundle() {
  await setUp();
  await whenStale({ name: 'bundle', inputs: sourceDigest(), outputs: [join(root, 'dist', 'cli.js')] }, () => {
    announce('building the offgrid package');
    run('tsup', [], { env: toolEnvironment() });
  });
}
