import { allocateResult, type Reals } from '@offgrid/core-wasm/internal';
import { badFile } from '../bad-file.js';
import { bytesPerSample, decodeSamples } from '../bytes/sample-type.js';
import type { Span } from '../stack.js';
import type { Codec } from './codecs.js';
import { linesInBlock, type Page } from './page.js';
import { undoPredictor } from './undo-predictor.js';

/** Fills `target` with some lines of a page, reading only the blocks that they cross. */
export function readLines(page: Page, [firstLine, endLine]: Span, target: Reals): void {
  const { source, width, type, codec, blockWidth, blockHeight, offsets } = page;
  const sampleBytes = bytesPerSample(type);
  const lineBytes = blockWidth * sampleBytes;
  const across = Math.ceil(width / blockWidth);
  const firstBlock = Math.floor(firstLine / blockHeight) * across;
  const endBlock = Math.ceil(endLine / blockHeight) * across;
  for (let block = firstBlock; block < endBlock; block++) {
    const [top, left] = [Math.floor(block / across) * blockHeight, (block % across) * blockWidth];
    const from = Math.max(firstLine, top);
    const count = Math.min(endLine, top + blockHeight) - from;
    const skipped = (from - top) * lineBytes;
    const bytes = codec
      ? decompress(page, codec, block).subarray(skipped)
      : source.read(offsets[block] + skipped, count * lineBytes);
    for (let i = 0; i < count; i++) {
      const line = bytes.subarray(i * lineBytes, (i + 1) * lineBytes);
      const littleEndian = undoPredictor(line, page);
      const visible = line.subarray(0, (width - left) * sampleBytes);
      decodeSamples(visible, type, littleEndian, target.subarray((from - firstLine + i) * width + left));
    }
  }
}

function decompress(page: Page, codec: Codec, block: number): Uint8Array {
  const lineBytes = page.blockWidth * bytesPerSample(page.type);
  const stored = page.source.read(page.offsets[block], page.byteCounts[block]);
  const bytes = allocateResult(
    Uint8Array,
    Math.min(page.blockHeight * lineBytes, stored.length * codec.expansion),
    'a block',
  );
  if (codec.decode(stored, bytes) < linesInBlock(page, block) * lineBytes) {
    throw badFile(`the TIFF is damaged: its ${codec.name} data at byte ${page.offsets[block]} cannot be decoded`);
  }
  return bytes;
}
