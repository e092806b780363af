import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { digestFiles, userCache, whenStale } from './cache.js';
import { announce, root, run } from './shell.js';

/** @type {string} */
const wantedPnpm = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).packageManager;
const pnpmFolder = join(userCache, wantedPnpm.replace('@', '-'));

/**
 * The environment for our tools. It has pnpm on the PATH, and none of the settings by which an outer `npm install`
 * would make the inner installs global or leave out the development dependencies.
 * @returns {NodeJS.ProcessEnv}
 */
export function toolEnvironment() {
  const inherited = /^(npm_config_(global|prefix|location|omit|include|production|dry_run|force)|NODE_ENV)$/i;
  const folders = [join(pnpmFolder, 'node_modules', '.bin'), join(root, 'node_modules', '.bin'), process.env.PATH];
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name))),
    PATH: folders.join(delimiter),
    TURBO_TELEMETRY_DISABLED: '1',
    TURBO_NO_UPDATE_NOTIFIER: '1',
  };
}

/**
 * Installs our own copy of pnpm, at the version that wrote the lock file.
 * @returns {void}
 */
export function ensurePnpm() {
  if (existsSync(join(pnpmFolder, 'node_modules', '.bin', 'pnpm'))) return;
  announce(`installing ${wantedPnpm} in ${pnpmFolder}`);
  run('npm', ['install', '--prefix', pnpmFolder, '--no-audit', '--no-fund', '--loglevel=error', wantedPnpm], {
    env: toolEnvironment(),
  });
}

/**
 * Installs the workspace's dependencies as the lock file has them.
 * @returns {Promise<void>}
 */
export async function ensureDependencies() {
  ensurePnpm();
  const inputs = digestFiles([join(root, 'pnpm-lock.yaml')]);
  await whenStale({ name: 'dependencies', inputs, outputs: [join(root, 'node_modules', '.modules.yaml')] }, () => {
    announce('installing the dependencies with pnpm');
    const flags = ['--frozen-lockfile', '--config.confirmModulesPurge=false', '--loglevel=error'];
    run('pnpm', ['install', ...flags], { env: toolEnvironment() });
  });
}
