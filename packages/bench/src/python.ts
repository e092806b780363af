import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { userCache } from '../../../scripts/lib/cache.js';
import { installWithApt } from '../../../scripts/lib/system-packages.js';

const environment = join(userCache, 'bench-python');
export const python = join(environment, 'bin', 'python');

/** Installs those of the packages that the private environment lacks, and gives the version of each. */
export function ensurePeers(names: readonly string[]): Record<string, string> {
  if (names.length === 0) return {};
  if (!existsSync(join(environment, 'bin', 'pip'))) {
    if (spawnSync('python3', ['-c', 'import ensurepip']).status !== 0) installWithApt('python3-venv');
    execFileSync('python3', ['-m', 'venv', environment], { stdio: 'inherit' });
  }
  const wanted = [...names, 'numpy'];
  let installed = installedVersions();
  const missing = wanted.filter((name) => !installed.has(normalise(name)));
  if (missing.length > 0) {
    console.error(`offgrid: installing ${missing.join(', ')} in ${environment}`);
    execFileSync(python, ['-m', 'pip', 'install', '--quiet', ...missing], { stdio: ['ignore', 2, 2] });
    installed = installedVersions();
  }
  return Object.fromEntries(wanted.map((name) => [name, installed.get(normalise(name)) ?? 'unknown']));
}

function installedVersions(): Map<string, string> {
  const listing = execFileSync(python, ['-m', 'pip', 'list', '--format=json'], { encoding: 'utf8' });
  const packages: { name: string; version: string }[] = JSON.parse(listing);
  return new Map(packages.map(({ name, version }) => [normalise(name), version]));
}

function normalise(name: string): string {
  return name.toLowerCase().replace(/[_.]/g, '-');
}
