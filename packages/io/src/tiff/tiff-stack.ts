import { badFile, naming } from '../bad-file.js';
import type { ByteSource } from '../bytes/byte-source.js';
import type { Stack } from '../stack.js';
import { readPages, type Page } from './page.js';
import { readLines } from './read-lines.js';

/** The pages of one TIFF, or of several in the order given, as one array. One page in all is an image. */
export function openTiffStack(files: ByteSource | ReadonlyMap<string, ByteSource>): Stack {
  const named: [string | undefined, ByteSource][] = 'read' in files ? [[undefined, files]] : [...files];
  const within = <T>(name: string | undefined, read: () => T): T => (name ? naming(name, read) : read());
  const pages = named.flatMap(([name, file]) => within(name, () => readPages(file)).map((page) => ({ name, page })));

  const { width, height, type, codec, blockHeight } = pages[0].page;
  const kindOf = (page: Page): string => `${page.height} × ${page.width} ${page.type}`;
  const odd = pages.findIndex(({ page }) => kindOf(page) !== kindOf(pages[0].page));
  if (odd >= 0) {
    const [stray, first] = [odd, 0].map((i) => `${pages[i].name ?? `page ${i + 1}`} is ${kindOf(pages[i].page)}`);
    throw badFile(`${stray}, but ${first}; the images of a scan must be alike`);
  }
  return {
    shape: pages.length === 1 ? [height, width] : [pages.length, height, width],
    type,
    ...(codec && { compression: codec.name, packed: [1, blockHeight] }),
    read([firstPage, endPage], lines, target) {
      pages.slice(firstPage, endPage).forEach(({ name, page }, i) => {
        within(name, () => readLines(page, lines, target.subarray(i * (lines[1] - lines[0]) * width)));
      });
    },
  };
}
