import type { ByteSource } from '../bytes/byte-source.js';
import { checkChunkIndexAt } from './check-chunk-index.js';
import { checkHeapAt } from './check-heap.js';
import type { ChunkParts } from './chunk-parts.js';
import type { H5wasm } from './load-h5wasm.js';

interface StreamOperations {
  read(stream: unknown, heap: Int8Array, at: number, length: number, position: number): number;
  write(stream: unknown, heap: Int8Array, at: number, length: number): number;
}

/** The parts of Emscripten's file system that are used here, which h5wasm's types leave out. */
interface FileSystem {
  streams: { stream_ops: StreamOperations }[];
  ErrnoError: new (code: number) => Error;
  create(path: string): { usedBytes: number; stream_ops: StreamOperations };
  unlink(path: string): void;
  open(path: unknown, ...rest: unknown[]): unknown;
  stat(path: unknown, ...rest: unknown[]): unknown;
}

/** HDF5 puts this before every relative link, so what follows it is a path from the first file's folder. */
export const FOLDER = '/offgrid-scan/';
export const FIRST_FILE = `${FOLDER}.first-file`;
const EIO = 29;

let filesMade = 0;

/**
 * Shows the HDF5 library a file, and those that it links to, without copying any of them into its memory.
 *
 * A program has one h5wasm, and may use it too. So its file system and its standard error are diverted only for the
 * length of a call.
 */
export class Sandbox {
  /** What the library printed during the latest call. */
  complaints = '';
  /** The linked files that the latest call looked for in vain. */
  absent: string[] = [];
  /** The size of all files opened so far. */
  bytes = 0;
  private readonly system: FileSystem;
  private readonly made = new Map<string, string>();
  private readFailure: unknown;
  private parts: ChunkParts | undefined;

  constructor(
    library: H5wasm,
    private readonly first: ByteSource,
  ) {
    this.system = library.FS as unknown as FileSystem;
  }

  call<T>(action: () => T): T {
    const { system } = this;
    const { open, stat } = system;
    const errorStream = system.streams[2];
    const { stream_ops } = errorStream;
    [this.complaints, this.absent, this.readFailure] = ['', [], undefined];
    system.open = (path, ...rest) => open.call(system, this.divert(path), ...rest);
    system.stat = (path, ...rest) => stat.call(system, this.divert(path), ...rest);
    const write: StreamOperations['write'] = (_, heap, at, length) => {
      this.complaints = this.complaints.slice(-4000) + new TextDecoder().decode(heap.subarray(at, at + length));
      return length;
    };
    errorStream.stream_ops = { ...stream_ops, write };
    try {
      const result = action();
      if (this.readFailure) throw this.readFailure;
      return result;
    } catch (error) {
      throw this.readFailure ?? error;
    } finally {
      Object.assign(system, { open, stat });
      errorStream.stream_ops = stream_ops;
    }
  }

  /** During `action`, a read of a whole chunk fetches only these parts of it. */
  fetchingOnly<T>(parts: ChunkParts | undefined, action: () => T): T {
    this.parts = parts;
    try {
      return action();
    } finally {
      this.parts = undefined;
    }
  }

  has(path: string): boolean {
    return this.divert(path) !== path;
  }

  dispose(): void {
    for (const path of this.made.values()) this.system.unlink(path);
    this.made.clear();
  }

  /** The path in h5wasm's own file system that stands for one that the library asks for. */
  private divert(path: unknown): unknown {
    if (typeof path !== 'string') return path;
    const known = this.made.get(path);
    if (known) return known;
    const link = path.startsWith(FOLDER) ? path.slice(FOLDER.length) : path;
    const source = path === FIRST_FILE ? this.first : this.first.linked?.(link);
    if (!source) {
      if (link !== path) this.absent.push(link);
      return path;
    }
    const made = `/offgrid-file-${filesMade++}`;
    const node = this.system.create(made);
    node.usedBytes = source.size;
    node.stream_ops = { ...node.stream_ops, read: this.readerOf(source) };
    this.made.set(path, made);
    this.bytes += source.size;
    return made;
  }

  private readerOf(source: ByteSource): StreamOperations['read'] {
    return (_, heap, at, length, position) => {
      const count = Math.max(0, Math.min(length, source.size - position));
      try {
        const used = count === this.parts?.chunkBytes ? this.parts.used : undefined;
        if (!used) {
          checkHeapAt(source, position);
          checkChunkIndexAt(source, position, length);
        }
        const memory = new Uint8Array(heap.buffer, at >>> 0);
        for (const [from, to] of used ?? [[0, count]]) {
          if (to > from) memory.set(source.read(position + from, to - from), from);
        }
        return count;
      } catch (error) {
        // Thrown through the library, it would leave that half-way through a call.
        this.readFailure = error;
        throw new this.system.ErrnoError(EIO);
      }
    };
  }
}
