import { spawnSync } from 'node:child_process';
import { SetupError, announce, findProgram, run } from './shell.js';

/**
 * Makes sure that a program is on the PATH: installs it if we have the right to, or else says how.
 * @param {{ program: string, apt: string, brew: string, manual: string }} wanted
 * @returns {void}
 */
export function ensureProgram({ program, apt, brew, manual }) {
  if (findProgram(program)) return;
  if (findProgram('apt-get')) {
    installWithApt(apt);
  } else if (findProgram('brew')) {
    announce(`installing ${brew} with Homebrew`);
    run('brew', ['install', brew]);
  } else {
    throw new SetupError(`${program} is not on the PATH; ${manual}`);
  }
}

/**
 * @param {string} name a Debian package
 * @returns {void}
 */
export function installWithApt(name) {
  const isRoot = process.getuid?.() === 0;
  if (!isRoot && spawnSync('sudo', ['-n', 'true']).status !== 0) {
    throw new SetupError(`${name} is missing; install it with: sudo apt-get update && sudo apt-get install ${name}`);
  }
  announce(`installing ${name} with apt-get`);
  const [program, ...prefix] = [...(isRoot ? [] : ['sudo']), 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq'];
  // One unreachable repository fails the update, and need not stop the install.
  spawnSync(program, [...prefix, 'update'], { stdio: ['ignore', 2, 2] });
  run(program, [...prefix, 'install', '--yes', '--no-install-recommends', name], { stdio: ['ignore', 'ignore', 2] });
}
