import { extensionOf, isResumable } from './files/output-names.js';
import type { Settings } from './scan/settings.js';

type Given = Omit<Settings, 'angles'> & { redis?: string };

/** Says which option would be ignored, or lacks another. `nameOf` spells an option as the user wrote it. */
export function findConflict(output: string, given: Given, nameOf: (option: string) => string): string | undefined {
  const missing = (['energy', 'distance', 'pixelSize'] as const).filter((key) => given[key] === undefined);
  const stray = (['energy', 'distance'] as const).find((key) => given[key] !== undefined);
  if (given.paganin !== undefined && missing.length > 0) {
    return `${nameOf('paganin')} also needs ${missing.map(nameOf).join(' and ')}`;
  }
  if (given.paganin === undefined && stray) return `${nameOf(stray)} applies only with ${nameOf('paganin')}`;
  if (given.range && extensionOf(output) !== '.png') return `${nameOf('range')} applies only to a PNG`;
  if (given.redis !== undefined && !isResumable(output)) {
    return `${nameOf('redis')} needs an output that machines can share: NAME.zarr, or a TIFF series such as slices/%04d.tif`;
  }
  return undefined;
}
