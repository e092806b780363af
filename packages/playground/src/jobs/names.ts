export const EXAMPLE = 'example';

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** The name of a saved file. Any system and shell takes it as it is, and it differs from the input's. */
export function savedName(source: string, ending: string): string {
  const stem = baseName(source)
    .replace(/(\.\w{1,5})?(\.gz)?$/, '')
    .replace(/[^\p{L}\p{N}_]+/gu, '-')
    .replace(/^-|-$/g, '');
  return `${[...stem].slice(0, 50).join('') || 'offgrid'}-${ending}`;
}
