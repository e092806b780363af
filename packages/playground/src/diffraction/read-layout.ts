import { readGdsii, type Layout } from '@offgrid/io';
import { badFile } from '@offgrid/io/internal';
import { LARGEST_FILE } from '../jobs/files.js';

export async function readLayout(bytes: Uint8Array): Promise<{ layout: Layout; isGzipped: boolean }> {
  const isGzipped = bytes[0] === 0x1f && bytes[1] === 0x8b;
  return { layout: readGdsii(isGzipped ? await gunzip(bytes) : bytes), isGzipped };
}

async function gunzip(bytes: Uint8Array): Promise<ArrayBuffer> {
  let length = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform: (part, next) => ((length += part.length) > LARGEST_FILE ? next.error() : next.enqueue(part)),
  });
  try {
    const packed = new Blob([bytes as Uint8Array<ArrayBuffer>]).stream();
    return await new Response(packed.pipeThrough(new DecompressionStream('gzip')).pipeThrough(limit)).arrayBuffer();
  } catch (cause) {
    throw badFile('the gzipped file is truncated or damaged, or unpacks to over 512 MB; try gunzip on it', cause);
  }
}
