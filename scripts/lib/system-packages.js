import { spawnSync } from 'node:child_process';
import { SetupError, announce, findProgram, run } from './shell.js';

/** For the tests and benchmarks of the queue, which start a server of their own. */
export const redisServer = {
  program: 'redis-server',
  apt: 'redis-server',
  brew: 'redis',
  manual: 'install Redis 6.2 or later',
};

/** @returns {string} the path of a browser for the page's tests and pictures, which is installed if need be */
export function ensureChromium() {
  if (process.env.CHROMIUM) return process.env.CHROMIUM;
  ensurePrograms({
    program: 'chromium',
    apt: 'chromium',
    brew: 'chromium',
    manual: "set CHROMIUM to a browser's path",
  });
  return findProgram('chromium') ?? 'chromium';
}

/**
 * Makes sure that programs are on the PATH: installs those that are not if we have the right to, or else says how.
 * @param {...{ program: string, apt: string, brew: string, manual: string }} wanted
 * @returns {void}
 */
export function ensurePrograms(...wanted) {
  const missing = wanted.filter(({ program }) => !findProgram(program));
  if (missing.length === 0) return;
  if (findProgram('apt-get')) {
    installWithApt(...missing.map(({ apt }) => apt));
  } else if (findProgram('brew')) {
    const formulae = missing.map(({ brew }) => brew);
    announce(`installing ${formulae.join(' and ')} with Homebrew`);
    run('brew', ['install', ...formulae]);
  } else {
    throw new SetupError(missing.map(({ program, manual }) => `${program} is not on the PATH; ${manual}`).join('. '));
  }
}

/**
 * @param {...string} names Debian packages
 * @returns {void}
 */
export function installWithApt(...names) {
  const isRoot = process.getuid?.() === 0;
  if (!isRoot && spawnSync('sudo', ['-n', 'true']).status !== 0) {
    throw new SetupError(`packages are missing; run: sudo apt-get update && sudo apt-get install ${names.join(' ')}`);
  }
  announce(`installing ${names.join(' and ')} with apt-get`);
  const [program, ...prefix] = [...(isRoot ? [] : ['sudo']), 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq'];
  // One unreachable repository fails the update, and need not stop the install.
  spawnSync(program, [...prefix, 'update'], { stdio: ['ignore', 2, 2] });
  run(program, [...prefix, 'install', '--yes', '--no-install-recommends', ...names], {
    stdio: ['ignore', 'ignore', 2],
  });
}
