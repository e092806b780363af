import { OffgridError } from '@offgrid/core-wasm';
import type { Metadata } from 'h5wasm-2';
import { badFile } from '../bad-file.js';
import { hasMagic, type ByteSource } from '../bytes/byte-source.js';
import type { ChunkParts } from './chunk-parts.js';
import { retire, type H5wasm } from './load-h5wasm.js';
import { requireFilter, type PluginLoader } from './plugins.js';
import { FIRST_FILE, FOLDER, Sandbox } from './sandbox.js';

type Kernel = H5wasm['Module'];

export interface Block {
  start: number[];
  count: number[];
  bytes: number;
  /** Where not all of each chunk need be read. */
  parts?: ChunkParts;
}

/** Units and axes are a few words. */
const LONGEST_ATTRIBUTE = 4096;

export function isHdf5(source: ByteSource): boolean {
  // A block of the writer's own, as in MATLAB's files, may come first.
  for (let at = 0; at < source.size; at = Math.max(512, 2 * at))
    if (hasMagic(source, '\x89HDF\r\n\x1a\n', at)) return true;
  return false;
}

/** The group that holds a path. The root is the empty text. */
export function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

/** An open HDF5 file. Whatever goes wrong in the library comes out as one `bad-file`. */
export class Hdf5File {
  private id: bigint | undefined;
  private readonly groups = new Set(['']);

  private constructor(
    private readonly library: H5wasm,
    private readonly sandbox: Sandbox,
    private readonly path: string,
    private readonly loadPlugin: PluginLoader | undefined,
  ) {}

  static open(library: H5wasm, source: ByteSource, loadPlugin?: PluginLoader): Hdf5File {
    const file = new Hdf5File(library, new Sandbox(library, source), FIRST_FILE, loadPlugin);
    try {
      return file.connect();
    } catch (error) {
      file.dispose();
      throw error;
    }
  }

  /** The size of this file and of those that it has led to. */
  get bytes(): number {
    return this.sandbox.bytes;
  }

  /** Runs `action` on the file that a virtual dataset names. */
  visit<T>(name: string, action: (file: Hdf5File) => T): T {
    if (name === '.') return action(this);
    // The same places as the library tries, in the same order.
    const paths = name.startsWith('/') ? [name, FOLDER + name.split('/').at(-1)] : [FOLDER + name];
    const path = paths.find((candidate) => this.sandbox.has(candidate));
    if (!path) throw badFile(`the data is in ${name}, which is missing; put it back beside this file`);
    const file = new Hdf5File(this.library, this.sandbox, path, this.loadPlugin).connect();
    try {
      return action(file);
    } finally {
      file.close();
    }
  }

  /** What is at a path once links are followed. A link that leads nowhere is `dangling`. */
  kindOf(path: string): 'group' | 'dataset' | 'dangling' | undefined {
    // The library takes a path that runs through a dataset for damage.
    const parent = parentOf(path);
    const above = this.groups.has(parent) ? 'group' : this.kindOf(parent);
    if (above !== 'group') return above === 'dangling' ? above : undefined;
    this.groups.add(parent);

    const { H5G_GROUP, H5G_DATASET, H5G_LINK, H5G_UDLINK } = this.library.Module;
    const type = this.call((kernel, id) => kernel.get_type(id, path));
    // After a complaint, the type is whatever the library's stack held.
    if (this.sandbox.complaints) return this.sandbox.absent.length > 0 ? 'dangling' : this.fail();
    if (type === H5G_LINK || type === H5G_UDLINK) return 'dangling';
    return type === H5G_GROUP ? 'group' : type === H5G_DATASET ? 'dataset' : undefined;
  }

  /** Throws unless there is a dataset at the path, naming the linked file if that is what is missing. */
  requireDataset(path: string): void {
    const kind = this.kindOf(path);
    if (kind === 'dangling') throw badFile(this.describeDangling(path));
    if (kind !== 'dataset') throw badFile(`there is no dataset ${path}`);
  }

  describeDangling(path: string): string {
    this.kindOf(path);
    const [absent] = this.sandbox.absent;
    return `${path} is a link to ${absent ? `${absent}, which is missing` : 'something that is missing or damaged'}`;
  }

  children(group: string): string[] {
    const names = this.checked((kernel, id) => kernel.get_names(id, group, false));
    return names.map((name) => `${group === '/' ? '' : group}/${name}`);
  }

  metadata(dataset: string): Metadata {
    return this.checked((kernel, id) => kernel.get_dataset_metadata(id, dataset));
  }

  /** Readies the library to decompress a dataset, and gives each filter's name, which is empty if it does not compress. */
  requireFilters(dataset: string): string[] {
    const filters = this.checked((kernel, id) => kernel.get_dataset_filters(id, dataset));
    return filters.map(({ id }) => requireFilter(this.library, id, this.loadPlugin));
  }

  /** A text attribute. A list of texts is joined by colons, as Data Exchange writes its axes. */
  attribute(path: string, name: string): string | undefined {
    return this.checked((kernel, id) => {
      if (!kernel.get_attribute_names(id, path).includes(name)) return undefined;
      const attribute = new this.library.Attribute(id, path, name);
      const { type, size, total_size } = attribute.metadata;
      if (type !== kernel.H5T_class_t.H5T_STRING.value || size * total_size > LONGEST_ATTRIBUTE) return undefined;
      return [attribute.json_value].flat().join(':').trim() || undefined;
    });
  }

  /** Gives `use` the little-endian bytes of a block of a dataset. They are valid only during that call. */
  readBlock(dataset: string, { start, count, bytes, parts }: Block, use: (bytes: Uint8Array) => void): void {
    this.checked((kernel, id) => {
      const address = kernel._malloc(bytes) >>> 0;
      if (!address) throw new OffgridError('too-large', `${bytes} bytes of ${dataset} do not fit in memory`);
      try {
        const [counts, starts, steps] = [count, start, count.map(() => 1)].map((list) => list.map(BigInt));
        const read = (): number => kernel.get_dataset_data(id, dataset, counts, starts, steps, BigInt(address));
        if (this.sandbox.fetchingOnly(parts, read) < 0) this.fail();
        use(kernel.HEAPU8.subarray(address, address + bytes));
      } finally {
        kernel._free(address);
      }
    });
  }

  dispose(): void {
    this.close();
    this.sandbox.dispose();
  }

  private connect(): this {
    const id = this.guarded(() =>
      this.library.Module.open(this.path, this.library.Module.H5F_ACC_RDONLY, false, -1, -1),
    );
    if (id < 0) this.fail();
    this.id = id;
    return this;
  }

  private close(): void {
    try {
      if (this.id !== undefined) this.call((kernel, id) => kernel.close_file(id));
    } catch {
      // Nothing was written, so a file too damaged to close loses nothing.
    }
    this.id = undefined;
  }

  private checked<T>(action: (kernel: Kernel, id: bigint) => T): T {
    const result = this.call(action);
    return this.sandbox.complaints ? this.fail() : result;
  }

  private call<T>(action: (kernel: Kernel, id: bigint) => T): T {
    const { id } = this;
    if (id === undefined) throw new OffgridError('disposed', 'the file was closed by dispose(); open it again');
    return this.guarded(() => action(this.library.Module, id));
  }

  private guarded<T>(action: () => T): T {
    const watched = (): T => {
      try {
        return action();
      } catch (error) {
        if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError) retire(this.library);
        throw error;
      }
    };
    try {
      return this.sandbox.call(watched);
    } catch (error) {
      if (error instanceof OffgridError) throw error;
      return this.fail(error);
    }
  }

  private fail(cause?: unknown): never {
    const { complaints } = this.sandbox;
    const [, size, needed] = /truncated file: eof = (\d+).*stored_eof = (\d+)/.exec(complaints) ?? [];
    if (size) throw badFile(`the file is truncated: it has ${size} bytes of ${needed}; copy it again`);
    if (complaints.includes('already open for write')) {
      throw badFile('the HDF5 file is still being written, or was never closed; `h5clear -s` clears that mark');
    }
    // The library prints a stack of calls, and the last says the most.
    const reason = [...complaints.matchAll(/\(\): (.+)/g)].at(-1)?.[1];
    throw badFile(`the HDF5 file is damaged${reason ? ` (${reason})` : ''}; copy it again`, cause);
  }
}
