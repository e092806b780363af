import { badFile } from '../bad-file.js';
import { requireBytes, type ByteSource } from '../bytes/byte-source.js';
import { bytesPerSample, sampleTypeOf, type SampleType } from '../bytes/sample-type.js';
import { codecs, type Codec } from './codecs.js';
import { readDirectories, type Directory } from './directories.js';
import { TAG } from './tags.js';

/** One grey image. Its blocks are strips or tiles, in reading order. */
export interface Page {
  source: ByteSource;
  width: number;
  height: number;
  type: SampleType;
  littleEndian: boolean;
  codec: Codec | undefined;
  predictor: number;
  blockWidth: number;
  blockHeight: number;
  offsets: number[];
  byteCounts: number[];
}

/** The file's images, each checked to lie within the file. Thumbnails are left out. */
export function readPages(source: ByteSource): Page[] {
  const pages: Page[] = [];
  let description: string | undefined;
  let claimed = 0;
  for (const directory of readDirectories(source)) {
    if (directory.values(TAG.subfileType, 1)[0] & 1) continue;
    description ??= String.fromCharCode(...directory.values(TAG.description, 256));
    for (const page of pagesOf(source, directory, description)) {
      claimed += requireBlocks(page);
      // Blocks that share bytes would let a small file claim any size.
      if (claimed > source.size) throw badFile('the TIFF is damaged: its pages claim more bytes than it has');
      pages.push(page);
    }
  }
  if (pages.length === 0) throw badFile('the TIFF holds no image');
  return pages.length === 1 ? withImageJPages(pages[0], description ?? '') : pages;
}

function pagesOf(source: ByteSource, { values, littleEndian }: Directory, description: string): Page[] {
  const field = (tag: number, fallback: number): number => values(tag, 1)[0] ?? fallback;
  const [width, height] = [field(TAG.width, 0), field(TAG.height, 0)];
  const isTiled = field(TAG.tileWidth, 0) > 0;
  const blockWidth = field(TAG.tileWidth, width);
  const blockHeight = isTiled ? field(TAG.tileHeight, 0) : Math.min(field(TAG.rowsPerStrip, height), height);
  if (!(width && height && blockWidth && blockHeight)) throw badFile('the TIFF is damaged: a page has no size');

  // tifffile stores a stack of three or four images as the planes of one colour image.
  const planes = field(TAG.samplesPerPixel, 1);
  const isStack = planes <= 4 && field(TAG.planarConfiguration, 1) === 2 && description.startsWith('{"shape"');
  if (planes < 1 || (planes > 1 && !isStack) || field(TAG.photometric, 1) === 3) {
    throw badFile('the TIFF is in colour; save it with one grey channel');
  }
  const bits = field(TAG.bitsPerSample, 1);
  const type = sampleTypeOf(([undefined, 'uint', 'int', 'float', 'uint'] as const)[field(TAG.sampleFormat, 1)], bits);
  if (!type) throw badFile(`the TIFF has ${bits}-bit samples of a kind that cannot be read; save integers or floats`);
  const compression = field(TAG.compression, 1);
  const codec = codecs[compression];
  const predictor = codec ? field(TAG.predictor, 1) : 1;
  if ((compression !== 1 && !codec) || predictor < 1 || predictor > 3) {
    const used = codec ? `predictor ${predictor}` : `compression ${compression}`;
    throw badFile(`the TIFF uses ${used}; save it uncompressed, or with Deflate, LZW or PackBits`);
  }

  const blocks = Math.ceil(width / blockWidth) * Math.ceil(height / blockHeight);
  const offsets = values(isTiled ? TAG.tileOffsets : TAG.stripOffsets, planes * blocks);
  const byteCounts = values(isTiled ? TAG.tileByteCounts : TAG.stripByteCounts, planes * blocks);
  if (offsets.length < planes * blocks || (codec && byteCounts.length < offsets.length)) {
    throw badFile(`the TIFF is damaged: a page of ${height} × ${width} does not say where all its pixels are`);
  }
  return Array.from({ length: planes }, (_, plane) => ({
    source,
    width,
    height,
    type,
    littleEndian,
    codec,
    predictor,
    blockWidth,
    blockHeight,
    offsets: offsets.slice(plane * blocks, (plane + 1) * blocks),
    byteCounts: byteCounts.slice(plane * blocks, (plane + 1) * blocks),
  }));
}

/** The lines of a block that lie on the page. */
export function linesInBlock({ width, height, blockWidth, blockHeight }: Page, block: number): number {
  return Math.min(blockHeight, height - Math.floor(block / Math.ceil(width / blockWidth)) * blockHeight);
}

/** Throws unless every block is in the file and can hold its pixels. Gives the bytes that they take. */
function requireBlocks(page: Page): number {
  const { source, codec, offsets, byteCounts, blockWidth, blockHeight, type } = page;
  const lineBytes = blockWidth * bytesPerSample(type);
  return offsets.reduce((total, offset, block) => {
    const stored = codec ? byteCounts[block] : linesInBlock(page, block) * lineBytes;
    requireBytes(source, offset + stored, `an image of ${page.height} × ${page.width}`);
    const isTooShort = codec && linesInBlock(page, block) * lineBytes > stored * codec.expansion;
    if (isTooShort || blockHeight > page.height + 4096)
      throw badFile('the TIFF is damaged: a block is too short for its pixels');
    return total + stored;
  }, 0);
}

/** Past 4 GB, ImageJ writes one directory and lets the other images follow the first. */
function withImageJPages(first: Page, description: string): Page[] {
  const count = Number(/^ImageJ=[^]*\bimages=(\d+)/.exec(description)?.[1] ?? 1);
  if (count < 2 || first.codec || first.offsets.length > 1) return [first];
  const bytes = first.width * first.height * bytesPerSample(first.type);
  requireBytes(first.source, first.offsets[0] + count * bytes, `${count} images`);
  return Array.from({ length: count }, (_, i) => ({ ...first, offsets: [first.offsets[0] + i * bytes] }));
}
