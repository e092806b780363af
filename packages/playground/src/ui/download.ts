import { element } from './element.js';

/** A browser may start to read the blob well after the click. */
const KEPT_FOR = 60_000;

export function download(name: string, parts: Iterable<string | Uint8Array | Blob>): void {
  const blob = new Blob([...parts] as BlobPart[], { type: 'application/octet-stream' });
  const href = URL.createObjectURL(blob);
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_FOR);
}
