import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { digest, userCache } from './cache.js';
import { SetupError, announce, findProgram, run } from './shell.js';

/**
 * A release of a library. Debian's source package carries the upstream archive unchanged, so one checksum pins both.
 * @typedef {{ name: string, version: string, sha256: string, upstream: string, licences: string[] }} Release
 */

/** @type {Release} */
export const kissFft = {
  name: 'kissfft',
  version: '131.1.0',
  sha256: '76c1aac87ddb7258f34b08a13f0eebf9e53afa299857568346aa5c82bcafaf1a',
  upstream: 'https://github.com/mborgerding/kissfft/archive/refs/tags/131.1.0.tar.gz',
  licences: ['COPYING', 'LICENSES/BSD-3-Clause'],
};

/** @type {Release} */
export const lapack = {
  name: 'lapack',
  version: '3.11.0',
  sha256: '4b9ba79bfd4921ca820e83979db76ab3363155709444a787979e81c22285ffa9',
  upstream: 'https://github.com/Reference-LAPACK/lapack/archive/refs/tags/v3.11.0.tar.gz',
  licences: ['LICENSE'],
};

/**
 * Fetches, checks and unpacks a release, once for each user.
 * @param {Release} release
 * @returns {Promise<string>} the folder that holds it
 */
export async function ensureSource(release) {
  const folder = join(userCache, `${release.name}-${release.version}`);
  if (existsSync(folder)) return folder;
  announce(`fetching the source of ${release.name} ${release.version}`);
  mkdirSync(userCache, { recursive: true });
  const work = mkdtempSync(join(userCache, 'download-'));
  try {
    writeFileSync(join(work, 'source.tar.gz'), await download(release, work));
    mkdirSync(join(work, 'source'));
    run('tar', ['-xzf', 'source.tar.gz', '-C', 'source', '--strip-components=1'], { cwd: work });
    if (!existsSync(folder)) renameSync(join(work, 'source'), folder);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
  return folder;
}

/**
 * @param {Release} release
 * @param {string} work
 * @returns {Promise<Uint8Array>} the archive, from the first place that has the right bytes
 */
async function download(release, work) {
  const failures = [];
  for (const source of findProgram('apt-get') ? [fromApt, fromUpstream] : [fromUpstream]) {
    try {
      const archive = await source(release, work);
      if (digest(archive) === release.sha256) return archive;
      failures.push('the archive has the wrong checksum');
    } catch (error) {
      failures.push(error instanceof Error ? error.message : String(error));
    }
  }
  throw new SetupError(`could not fetch ${release.name} ${release.version}: ${failures.join('; ')}`);
}

/**
 * Asks the machine's own repositories through a private source list, so that it needs no root and changes no setting.
 * @param {Release} release
 * @param {string} work
 * @returns {Promise<Uint8Array>}
 */
async function fromApt({ name }, work) {
  const quietly = { cwd: work, stdio: /** @type {const} */ ('pipe') };
  const format = '$(REPO_URI) $(RELEASE) $(COMPONENT)';
  const targets = run('apt-get', ['indextargets', '--no-release-info', '--format', format], quietly).split('\n');
  // The pinned checksum vouches for the archive, so the repositories' keys are not needed.
  const list = [...new Set(targets)].filter(
    (target) => /debian|ubuntu/.test(target) && / (main|universe)$/.test(target),
  );
  writeFileSync(join(work, 'sources.list'), list.map((target) => `deb-src [trusted=yes] ${target}\n`).join(''));
  for (const folder of ['parts', 'lists/partial', 'cache']) mkdirSync(join(work, folder), { recursive: true });
  const settings = Object.entries({
    'Dir::Etc::SourceList': 'sources.list',
    'Dir::Etc::SourceParts': 'parts',
    'Dir::State::Lists': 'lists',
    'Dir::Cache': 'cache',
  }).flatMap(([key, path]) => ['-o', `${key}=${join(work, path)}`]);
  run('apt-get', [...settings, 'update'], quietly);
  run('apt-get', [...settings, 'source', '--download-only', name], quietly);
  const archive = readdirSync(work).find((file) => file.endsWith('.orig.tar.gz'));
  if (!archive) throw new Error(`the source package ${name} holds no upstream archive`);
  return readFileSync(join(work, archive));
}

/**
 * @param {Release} release
 * @returns {Promise<Uint8Array>}
 */
async function fromUpstream({ upstream }) {
  const response = await fetch(upstream, { signal: AbortSignal.timeout(120_000) });
  if (!response.ok) throw new Error(`${upstream} answered ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}
