import type { Span } from '../stack.js';

/** Of every chunk that one read touches, the bytes that it uses. */
export interface ChunkParts {
  chunkBytes: number;
  used: readonly Span[];
}

/** A chunk is recognised by its length, so it must be longer than any node of a file's indexes. */
const SHORTEST_CHUNK = 2 ** 16;

/**
 * HDF5 fetches a whole chunk of up to 8 MB into its cache for the sake of one line, and h5wasm cannot turn that off. With
 * a chunk to a frame, every slab would read the whole scan. Where chunks have no filter, the rest can be left unread,
 * since the cache does not outlive the call.
 */
export function chunkPartsFor(
  chunks: readonly number[],
  sampleBytes: number,
  pages: Span,
  lines: Span,
): ChunkParts | undefined {
  const [depth, height, width] = [1, 1, ...chunks].slice(-3);
  const lineBytes = width * sampleBytes;
  const chunkBytes = depth * height * lineBytes;
  if (chunkBytes < SHORTEST_CHUNK) return undefined;
  const [firstPage, endPage] = withinChunk(pages, depth);
  const [firstLine, endLine] = withinChunk(lines, height);
  const offsetOf = (page: number, line: number): number => (page * height + line) * lineBytes;
  if (endLine - firstLine === height) return { chunkBytes, used: [[offsetOf(firstPage, 0), offsetOf(endPage, 0)]] };
  const used: Span[] = [];
  for (let page = firstPage; page < endPage; page++) used.push([offsetOf(page, firstLine), offsetOf(page, endLine)]);
  return { chunkBytes, used };
}

/** A span in its chunk's own numbering. One that reaches into a second chunk may use any part of either. */
function withinChunk([first, end]: Span, extent: number): Span {
  const origin = first - (first % extent);
  return end - origin <= extent ? [first - origin, end - origin] : [0, extent];
}
