import { badFile } from '../bad-file.js';
import { openDataset, readVector } from '../hdf5/dataset-stack.js';
import { parentOf, type Hdf5File } from '../hdf5/hdf5-file.js';
import type { Contents, Frames } from './contents.js';
import type { ScanLayout, ScanOptions, ScanValues } from './scan.js';
import { findAngles, findFrames, listDatasets } from './search-hdf5.js';

const EXCHANGE = '/exchange/data';

/** NXtomo's `image_key`. A frame with any other key, such as 3 for invalid, is left out. */
const KEY = { views: 0, flats: 1, darks: 2 };

/** The contents of a Data Exchange or NeXus file, or of any HDF5 file with one array that could be a scan. */
export function readHdf5Contents(file: Hdf5File, options: ScanOptions): Contents {
  let paths: string[] | undefined;
  const listPaths = (): string[] => (paths ??= listDatasets(file));
  const given = options.dataset?.replace(/^\/*/, '/');
  const [dataset, ...others] = given ? [given] : file.kindOf(EXCHANGE) ? [EXCHANGE] : findFrames(file, listPaths());
  const group = parentOf(dataset);
  // ESRF marks its alignment frames only in the first of these.
  const key = [`${group}/image_key_control`, `${group}/image_key`].find((path) => file.kindOf(path));
  const isExchange = /^\/exchange(_?\d+)?$/.test(group);

  const contents: Contents = {
    format: key ? 'NeXus' : isExchange ? 'Data Exchange' : 'HDF5',
    dataset,
    ...(key ? splitByKey(file, dataset, key) : readExchangeFrames(file, dataset)),
    values: valuesOf(file, dataset),
    assumptions: [],
  };
  const entryOf = (path: string): string => path.split('/')[1];
  const rival = others.find((path) => entryOf(path) !== entryOf(dataset));
  if (!given && (rival || contents.format === 'HDF5')) {
    contents.assumptions.push({ option: 'dataset', message: `the scan is ${dataset}${rival ? `, not ${rival}` : ''}` });
  }
  const angles = options.angles === undefined ? findAngles(file, dataset, listPaths) : undefined;
  if (angles) {
    const { path, isStandard } = angles;
    contents.angles = { values: readVector(file, path), unit: file.attribute(path, 'units'), name: path };
    if (!isStandard) contents.assumptions.push({ option: 'angles', message: `the angles are ${path}` });
  }
  return contents;
}

function splitByKey(file: Hdf5File, dataset: string, keyPath: string): Pick<Contents, 'views' | 'flats' | 'darks'> {
  const stack = openDataset(file, dataset);
  const keys = readVector(file, keyPath);
  if (stack.shape.length !== 3 || keys.length !== stack.shape[0]) {
    throw badFile(`${keyPath} marks ${keys.length} frames, but ${dataset} is ${stack.shape.join(' × ')}`);
  }
  const [views, flats, darks] = [KEY.views, KEY.flats, KEY.darks].map((key): Frames | undefined => {
    const pages = [...keys.keys()].filter((page) => keys[page] === key);
    return pages.length > 0 ? { stack, pages, layout: 'projections' } : undefined;
  });
  if (!views) throw badFile(`${keyPath} marks no frame as a projection`);
  return { views, flats, darks };
}

function readExchangeFrames(file: Hdf5File, dataset: string): Pick<Contents, 'views' | 'flats' | 'darks'> {
  const framesAt = (path: string): Frames => {
    const stack = openDataset(file, path);
    return { stack, layout: stack.shape.length === 3 ? layoutOf(file.attribute(path, 'axes')) : undefined };
  };
  const [flats, darks] = ['data_white', 'data_dark'].map((name) => {
    const path = `${parentOf(dataset)}/${name}`;
    const kind = file.kindOf(path);
    // Acquisition programs create the dataset even when they take no such frame.
    return !kind || (kind === 'dataset' && file.metadata(path).total_size === 0) ? undefined : framesAt(path);
  });
  return { views: framesAt(dataset), flats, darks };
}

function layoutOf(axes: string | undefined): ScanLayout | undefined {
  const position = axes?.split(/\s*[:,]\s*/).findIndex((axis) => /^(theta|rotation_angle)/.test(axis));
  return (['projections', 'sinograms', 'transposed'] as const)[position ?? -1];
}

function valuesOf(file: Hdf5File, dataset: string): ScanValues | undefined {
  return /^(counts?|adu)$/i.test(file.attribute(dataset, 'units') ?? '') ? 'counts' : undefined;
}
