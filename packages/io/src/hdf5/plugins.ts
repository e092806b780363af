import { badFile } from '../bad-file.js';
import type { H5wasm } from './load-h5wasm.js';

/** Gives the bytes of a file in the `plugins` folder of the package h5wasm-plugins. */
export type PluginLoader = (fileName: string) => Uint8Array;

/** By the number that The HDF Group registered. Those that only shuffle or check have no name. */
const builtIn: Record<number, string | undefined> = { 1: 'gzip', 2: '', 3: '', 4: 'szip', 5: '', 6: '' };
const plugins: Record<number, string | undefined> = {
  307: 'bz2',
  32000: 'lzf',
  32001: 'blosc',
  32004: 'lz4',
  32008: 'bshuf',
  32013: 'zfp',
  32015: 'zstd',
  32019: 'jpeg',
  32022: 'bitgroom',
  32023: 'bitround',
  32026: 'blosc2',
};

/** Makes sure that the library can undo a dataset's filter, and gives the filter's name. */
export function requireFilter(library: H5wasm, filter: number, load?: PluginLoader): string {
  const name = builtIn[filter] ?? plugins[filter];
  if (name === undefined) {
    throw badFile(`the data needs HDF5 filter ${filter}, which cannot be read; convert it with \`h5repack -f GZIP=1\``);
  }
  if (filter in builtIn) return name;
  const { FS, get_plugin_search_paths } = library.Module;
  const [folder] = get_plugin_search_paths();
  const fileName = `libH5Z${name}.so`;
  const system = FS as typeof FS & { mkdirTree(path: string): void };
  system.mkdirTree(folder);
  if (FS.readdir(folder).includes(fileName)) return name;
  if (!load) throw badFile(`the data is compressed with ${name}; pass hdf5Plugin, to load it from h5wasm-plugins`);
  FS.writeFile(`${folder}/${fileName}`, load(fileName));
  return name;
}
