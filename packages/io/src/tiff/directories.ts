import { badFile } from '../bad-file.js';
import { hasMagic, readView, type ByteSource } from '../bytes/byte-source.js';
import { FIELD, LAYOUT } from './tags.js';

const bytesOfType: Record<number, number | undefined> = {
  [FIELD.byte]: 1,
  [FIELD.ascii]: 1,
  [FIELD.short]: 2,
  [FIELD.long]: 4,
  [FIELD.long8]: 8,
};
/** Ten times what any writer uses. */
const MOST_ENTRIES = 1000;

/** One page's fields. A field's values are read when they are asked for. */
export interface Directory {
  littleEndian: boolean;
  /** At most `most` values, and none if the field is absent. */
  values(tag: number, most: number): number[];
}

export function isTiff(source: ByteSource): boolean {
  return ['II*\0', 'MM\0*', 'II+\0', 'MM\0+'].some((magic) => hasMagic(source, magic));
}

/** Follows the chain of directories in a classic TIFF or a BigTIFF, of either byte order. */
export function* readDirectories(source: ByteSource): Generator<Directory> {
  if (!isTiff(source)) throw badFile('the file is not a TIFF');
  const littleEndian = hasMagic(source, 'II');
  const numberAt = (view: DataView, at: number, bytes: number): number => {
    let value = 0;
    for (let i = 0; i < bytes; i++) value = value * 256 + view.getUint8(at + (littleEndian ? bytes - 1 - i : i));
    return value;
  };
  const readNumber = (at: number, bytes: number): number =>
    numberAt(readView(source, at, bytes, "a page's directory"), 0, bytes);
  const layout = readNumber(2, 2) === LAYOUT.big.version ? LAYOUT.big : LAYOUT.classic;

  const seen = new Set<number>();
  for (let at = readNumber(layout.offset, layout.offset); at !== 0;) {
    if (seen.has(at)) throw badFile('the TIFF is damaged: its pages form a loop');
    seen.add(at);
    const count = readNumber(at, layout.count);
    if (count > MOST_ENTRIES) throw badFile(`the TIFF is damaged: page ${seen.size} claims ${count} fields`);
    const entries = readView(source, at + layout.count, count * layout.entry + layout.offset, "a page's directory");
    const starts = Array.from({ length: count }, (_, i) => i * layout.entry);

    const values = (tag: number, most: number): number[] => {
      const entry = starts.find((start) => numberAt(entries, start, 2) === tag);
      if (entry === undefined) return [];
      const bytes = bytesOfType[numberAt(entries, entry + 2, 2)];
      if (!bytes) throw badFile(`the TIFF is damaged: field ${tag} does not hold whole numbers`);
      const stored = numberAt(entries, entry + 4, layout.offset);
      const length = Math.min(stored, most);
      const slot = entry + 4 + layout.offset;
      const [view, first] =
        stored * bytes <= layout.offset
          ? [entries, slot]
          : [readView(source, numberAt(entries, slot, layout.offset), length * bytes, `field ${tag}`), 0];
      return Array.from({ length }, (_, i) => numberAt(view, first + i * bytes, bytes));
    };
    yield { littleEndian, values };
    at = numberAt(entries, count * layout.entry, layout.offset);
  }
}
