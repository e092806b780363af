import { formatShape } from '@offgrid/core-wasm/internal';
import { badFile } from '../bad-file.js';
import { parentOf, type Hdf5File } from '../hdf5/hdf5-file.js';
import { inNaturalOrder } from '../natural-order.js';

/** Deep enough for /entry/subentry/instrument/detector/data. Links can form loops, so there must be limits. */
const [DEEPEST, MOST_VISITED] = [5, 20000];

/** The paths of the datasets and dangling links, shallow ones first. */
export function listDatasets(file: Hdf5File): string[] {
  const found: string[] = [];
  let groups = ['/'];
  for (let depth = 0, visited = 0; depth < DEEPEST; depth++) {
    const level = groups;
    groups = [];
    for (const group of level) {
      for (const path of inNaturalOrder(file.children(group))) {
        if (visited++ > MOST_VISITED) return found;
        const kind = file.kindOf(path);
        if (kind) (kind === 'group' ? groups : found).push(path);
      }
    }
  }
  return found;
}

/** The datasets that could be the frames, the likeliest first. */
export function findFrames(file: Hdf5File, paths: readonly string[]): string[] {
  const shapeOf = (path: string): number[] => (file.kindOf(path) === 'dataset' && file.metadata(path).shape) || [];
  const keyed = paths.filter((path) => path.endsWith('/image_key')).map((key) => `${parentOf(key)}/data`);
  const detectors = keyed.filter((path) => shapeOf(path).length === 3);
  if (detectors.length > 0) return detectors;
  // Frames that are behind a broken link must not be replaced by some other array.
  const broken = keyed.filter((path) => file.kindOf(path) === 'dangling');
  if (broken.length > 0) throw badFile(broken.map((path) => file.describeDangling(path)).join('; '));
  const shapes = paths.map(shapeOf);
  for (const rank of [3, 2]) {
    const arrays = paths.filter((_, i) => shapes[i].length === rank);
    const named = arrays.filter((path) => /\/(data|projections|sinograms?)$/.test(path));
    if (named.length > 0 || arrays.length === 1) return named.length > 0 ? named : arrays;
    if (arrays.length === 0) continue;
    const listed = arrays.slice(0, 5).map((path) => `${path} ${formatShape(shapeOf(path))}`);
    throw badFile(
      `the file is neither Data Exchange nor NXtomo; name the dataset to read, such as ${listed.join(' or ')}`,
    );
  }
  throw badFile('the HDF5 file holds no scan: no /exchange/data, no NXtomo detector, and no array of 2 or 3 axes');
}

/** The rotation angles nearest to the frames: by their standard names, or else by a likely name and their length. */
export function findAngles(
  file: Hdf5File,
  frames: string,
  listPaths: () => readonly string[],
): { path: string; isStandard: boolean } | undefined {
  const names = ['theta', 'rotation_angle', 'sample/rotation_angle', 'data/rotation_angle'];
  const standard: string[] = [];
  for (let group = frames; group !== '';) {
    group = parentOf(group);
    for (const name of names) standard.push(`${group}/${name}`);
  }
  const named =
    standard.find((path) => file.kindOf(path) === 'dataset') ??
    standard.find((path) => file.kindOf(path) === 'dangling');
  if (named) return { path: named, isStandard: true };

  const lengths = file.metadata(frames).shape?.slice(0, -1) ?? [];
  const entry = frames.slice(0, frames.indexOf('/', 1) + 1);
  const path = listPaths().find((path) => {
    const name = path.split('/').slice(-2).join('/');
    if (!path.startsWith(entry) || !/theta|angle|omega|rot(?![a-z])|rotation/i.test(name)) return false;
    if (/(min|max|dark|white|flat)$/i.test(name) || file.kindOf(path) !== 'dataset') return false;
    const { shape } = file.metadata(path);
    return shape?.length === 1 && lengths.includes(shape[0]);
  });
  return path === undefined ? undefined : { path, isStandard: false };
}
