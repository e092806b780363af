import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { OffgridError } from '@offgrid/core-wasm';
import { moduleBinary, quote } from '@offgrid/core-wasm/internal';
import { badFile } from '@offgrid/io/internal';
import packageJson from '../../package.json' with { type: 'json' };
import { withFile } from '../files/file-error.js';
import { isRows, nameRows } from '../rows.js';
import { settingNames, type Settings } from '../scan/settings.js';
import { flagOf } from '../words.js';
import type { Volume } from './output.js';

export const MANIFEST_VERSION = 1;
/** Each row is looked for on disk, so a manifest may not claim more than any detector has. */
const MOST_ROWS = 1_000_000;
const DEEPEST = 8;

/** What a run is. It holds no time, host or address, so the same run has the same manifest however it was made. */
export interface Manifest extends Volume {
  version: typeof MANIFEST_VERSION;
  build: string;
  input: { path: string; fingerprint: string };
  settings: Settings;
  /** The rows that Paganin's filter takes together. */
  phaseRows?: number;
  /** Whether the slices wait in the scratch folder, to replace those of another run all at once. */
  isReplacing?: boolean;
}

let build: string | undefined;

/** The release, and a digest of the WebAssembly module. Builds may differ in their last digits. */
export function currentBuild(): string {
  return (build ??= `${packageJson.version}+${digestOf(moduleBinary.join(''))}`);
}

export function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

export function readManifest(path: string): Manifest {
  const text = withFile('read', path, () => readFileSync(path, 'utf8'));
  let manifest: Partial<Manifest> | null = null;
  try {
    manifest = JSON.parse(text);
  } catch {
    // It is reported as damaged, below.
  }
  const version = manifest?.version;
  if (typeof version === 'number' && version !== MANIFEST_VERSION) {
    throw badFile(
      `${path} has version ${version}, and this offgrid reads ${MANIFEST_VERSION}; upgrade, or give --overwrite`,
    );
  }
  if (manifest && isSound(manifest)) return manifest;
  throw badFile(`${path} is damaged; give --overwrite to start again`);
}

/** Whether it can be compared with another and its slices counted. The settings are checked by what takes them. */
function isSound(manifest: Partial<Manifest>): manifest is Manifest {
  const { version, build, input, settings, rows, shape, dtype, isReplacing = false } = manifest;
  if (!isRows(rows) || !Array.isArray(shape)) return false;
  const [slices, size] = [rows[1] - rows[0], shape[shape.length - 1]];
  const fitsRows = shape.length === 3 ? shape[0] === slices : shape.length === 2 && slices === 1;
  const isSquare = Number.isSafeInteger(size) && size > 0 && shape[shape.length - 2] === size;
  return (
    version === MANIFEST_VERSION &&
    [build, input?.path, input?.fingerprint].every((text) => typeof text === 'string') &&
    slices <= MOST_ROWS &&
    fitsRows &&
    isSquare &&
    (dtype === 'float32' || dtype === 'float64') &&
    typeof isReplacing === 'boolean' &&
    settings instanceof Object &&
    nestsWithin(manifest, DEEPEST)
  );
}

function nestsWithin(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return true;
  return depth > 0 && Object.values(value).every((inner) => nestsWithin(inner, depth - 1));
}

/** Equal for two manifests exactly when their slices may be mixed. */
export function identityOf(manifest: Manifest): string {
  return digestOf(JSON.stringify(traitsOf(manifest)));
}

/** The first thing that sets the earlier run apart, in words, if anything does. */
export function differenceOf(earlier: Manifest, manifest: Manifest): string | undefined {
  const now = traitsOf(manifest);
  return traitsOf(earlier).find((trait, i) => JSON.stringify(trait) !== JSON.stringify(now[i]))?.words;
}

export function refuseToMix(output: string, difference: string): OffgridError {
  return badFile(
    `${output} holds slices of another run, made with ${difference}; ` +
      'repeat that command, choose another output, or give --overwrite to discard them',
  );
}

/** All that decides the bytes. Paths do not: the fingerprint stands for the files. */
function traitsOf({ input, build, rows, settings, phaseRows }: Manifest): { words: string; value?: unknown }[] {
  const ofSetting = (name: keyof Settings): { words: string; value?: unknown } => {
    const value = settings[name];
    if (value === undefined) return { words: `no ${flagOf(name)}` };
    if (typeof value === 'object') return { words: `other ${flagOf(name)}`, value };
    return { words: value === true ? flagOf(name) : `${flagOf(name)} ${quote(value)}` };
  };
  // The centre comes last, since other settings move the one that is found.
  const names = settingNames.filter((name) => !['flats', 'darks', 'center'].includes(name));
  return [
    { words: 'another input, or one that has changed since', value: input.fingerprint },
    { words: `the build ${build}` },
    { words: nameRows(rows) },
    ...names.map(ofSetting),
    ofSetting('center'),
    { words: "another --memory, which moves the last digits of Paganin's filter", value: phaseRows },
  ];
}
