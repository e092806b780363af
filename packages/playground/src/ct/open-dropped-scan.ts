import { openScan, type ByteSource, type Scan, type ScanFiles, type ScanOptions } from '@offgrid/io';
import { badFile, isHdf5 } from '@offgrid/io/internal';
import type { Files } from '../jobs/job.js';
import { baseName } from '../jobs/names.js';

/** Each is a script of its own, since the page may load scripts but may make no other request. */
const plugins: Record<string, (() => Promise<{ default: Uint8Array }>) | undefined> = {
  'libH5Zbitgroom.so': () => import('h5wasm-plugins/plugins/libH5Zbitgroom.so'),
  'libH5Zbitround.so': () => import('h5wasm-plugins/plugins/libH5Zbitround.so'),
  'libH5Zblosc.so': () => import('h5wasm-plugins/plugins/libH5Zblosc.so'),
  'libH5Zblosc2.so': () => import('h5wasm-plugins/plugins/libH5Zblosc2.so'),
  'libH5Zbshuf.so': () => import('h5wasm-plugins/plugins/libH5Zbshuf.so'),
  'libH5Zbz2.so': () => import('h5wasm-plugins/plugins/libH5Zbz2.so'),
  'libH5Zjpeg.so': () => import('h5wasm-plugins/plugins/libH5Zjpeg.so'),
  'libH5Zlz4.so': () => import('h5wasm-plugins/plugins/libH5Zlz4.so'),
  'libH5Zlzf.so': () => import('h5wasm-plugins/plugins/libH5Zlzf.so'),
  'libH5Zzfp.so': () => import('h5wasm-plugins/plugins/libH5Zzfp.so'),
  'libH5Zzstd.so': () => import('h5wasm-plugins/plugins/libH5Zzstd.so'),
};
const loaded = new Map<string, Uint8Array>();

export interface DroppedScan {
  scan: Scan;
  name: string;
  /** The TIFFs of a folder, or else the one file. */
  paths: string[];
  /** The path of each file that the scan links to, by the name in the link. */
  links: Map<string, string>;
  needsPlugin: boolean;
}

/** Opens one file, an HDF5 file among those that it links to, or a folder of TIFFs. */
export async function openDroppedScan(files: Files<ByteSource>, options: ScanOptions): Promise<DroppedScan> {
  const links = new Map<string, string>();
  const { name, paths, chosen } = chooseFiles(files, links);
  for (;;) {
    let missing: string | undefined;
    const hdf5Plugin = (fileName: string): Uint8Array => {
      const bytes = loaded.get(fileName);
      if (bytes) return bytes;
      missing = fileName;
      throw badFile(`the data needs the HDF5 plugin ${fileName}; use the offgrid command`);
    };
    try {
      const scan = await openScan(chosen, { ...options, hdf5Plugin });
      return { scan, name, paths, links, needsPlugin: scan.dataset !== undefined && loaded.size > 0 };
    } catch (error) {
      // The reader cannot wait for a plugin, so it starts again once that is here.
      const load = missing && plugins[missing];
      if (!missing || !load) throw error;
      loaded.set(missing, (await load()).default);
    }
  }
}

function chooseFiles(
  files: Files<ByteSource>,
  links: Map<string, string>,
): { name: string; paths: string[]; chosen: ScanFiles } {
  const tiffs = [...files].filter(([path]) => /\.tiff?$/i.test(path));
  if (tiffs.length > 1) {
    const chosen = new Map(tiffs.map(([path, source]) => [baseName(path), source]));
    if (chosen.size < tiffs.length) throw badFile('the folders hold TIFFs of the same name; drop one scan at a time');
    const [folder] = /^[^/]+(?=\/)/.exec(tiffs[0][0]) ?? [`${tiffs.length} TIFFs`];
    return { name: folder, paths: tiffs.map(([path]) => path), chosen };
  }
  // A NeXus file lies above or beside the files that hold its frames, and is smaller.
  const rank = (path: string): number => 2 * path.split('/').length - Number(/\.nxs?$/i.test(path));
  const containers = [...files].filter(([, source]) => isHdf5(source));
  containers.sort(([a, first], [b, second]) => rank(a) - rank(b) || first.size - second.size);
  const [main] = files.size === 1 ? files : [...containers, ...tiffs];
  if (!main) throw badFile('several files must be TIFFs, or an HDF5 file and those that it links to; drop one scan');

  const linked = (link: string): ByteSource | undefined => {
    const paths = [...files.keys()].filter((path) => baseName(path) === baseName(link));
    const path =
      paths.length === 1 ? paths[0] : paths.find((other) => `/${other}`.endsWith(link.replace(/^\.?\/?/, '/')));
    if (path !== undefined) links.set(link, path);
    return path === undefined ? undefined : files.get(path);
  };
  return { name: baseName(main[0]), paths: [main[0]], chosen: { ...main[1], linked } };
}
