import type { ByteSource } from '@offgrid/io';
import { badFile } from '@offgrid/io/internal';

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

/** Each read is a trip to another process, which costs about as much as this many bytes do. */
const LEAST_READ = 2 ** 17;
/** Enough for a reader that turns between an index and its data. They are shared, since a folder has many files. */
const MOST_KEPT = 8;
let kept: { file: Blob; start: number; bytes: Uint8Array }[] = [];

/** Reads only the parts that are asked for, so that a scan may be larger than the memory. Only for a worker. */
export function blobSource(file: Blob): ByteSource {
  const read = (offset: number, length: number): Uint8Array => {
    if (length >= LEAST_READ) return readPart(file, offset, length);
    const part = kept.find(
      (part) => part.file === file && part.start <= offset && offset + length <= part.start + part.bytes.length,
    ) ?? { file, start: offset, bytes: readPart(file, offset, LEAST_READ) };
    kept = [part, ...kept.filter((other) => other !== part)].slice(0, MOST_KEPT);
    return part.bytes.slice(offset - part.start, offset - part.start + length);
  };
  return { size: file.size, read };
}

function readPart(file: Blob, offset: number, length: number): Uint8Array {
  try {
    return new Uint8Array(new FileReaderSync().readAsArrayBuffer(file.slice(offset, offset + length)));
  } catch (cause) {
    throw badFile('the file cannot be read, or has changed since it was opened; open it again', cause);
  }
}
