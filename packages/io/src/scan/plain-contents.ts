import { badFile } from '../bad-file.js';
import { hasMagic, readByteSource, type ByteSource } from '../bytes/byte-source.js';
import { inNaturalOrder } from '../natural-order.js';
import { NPY_MAGIC } from '../npy/npy-header.js';
import { openNpyStack } from '../npy/npy-stack.js';
import { isTiff } from '../tiff/directories.js';
import { openTiffStack } from '../tiff/tiff-stack.js';
import type { Contents } from './contents.js';
import type { ScanFiles } from './scan.js';

/** Words that beamlines put in the names of reference frames. "ob" is open beam, and "dc" and "di" dark current. */
const referenceNames = {
  flats: /(^|[^a-z])(flat(s|field)?|whites?|ob|refs?|refhst)([^a-z]|$)/i,
  darks: /(^|[^a-z])(dark(s|field|end)?|dc|di)([^a-z]|$)/i,
};

/** The contents of an NPY file, a TIFF, or a folder of TIFFs. */
export function readPlainContents(files: ScanFiles): Contents {
  if (files instanceof Map) return readFolder(files);
  const source = readByteSource(files, 'file');
  if (isTiff(source)) return { format: 'TIFF', views: { stack: openTiffStack(source) }, assumptions: [] };
  if (hasMagic(source, NPY_MAGIC)) return { format: 'NPY', views: { stack: openNpyStack(source) }, assumptions: [] };
  if (source.size === 0) throw badFile('the file is empty');
  if (hasMagic(source, 'PK\x03\x04')) throw badFile('the file is a ZIP or NPZ archive; unpack it first');
  throw badFile('the file is not HDF5, TIFF or NPY; convert it to one of those');
}

function readFolder(folder: ReadonlyMap<string, Uint8Array | ByteSource>): Contents {
  // macOS leaves a hidden ._ file beside each one that it copies.
  const names = inNaturalOrder(folder.keys()).filter((name) => /^[^.].*\.tiff?$/i.test(name));
  if (names.length === 0) throw badFile('the folder holds no .tif or .tiff file');
  const stackOf = (chosen: string[]): Contents['views']['stack'] =>
    openTiffStack(new Map(chosen.map((name) => [name, readByteSource(folder.get(name), name)])));

  // A word that every name has is the sample's, not a kind of frame.
  const [flats, darks] = [referenceNames.flats, referenceNames.darks].map((pattern) =>
    names.every((name) => pattern.test(name)) ? [] : names.filter((name) => pattern.test(name)),
  );
  const references = new Set([...flats, ...darks]);
  const views = names.filter((name) => !references.has(name));
  if (views.length === 0) throw badFile('the folder holds flats and darks, but no views');
  const contents: Contents = { format: 'TIFF', views: { stack: stackOf(views) }, assumptions: [] };
  for (const [option, chosen] of [
    ['flats', flats],
    ['darks', darks],
  ] as const) {
    if (chosen.length === 0) continue;
    contents[option] = { stack: stackOf(chosen) };
    contents.assumptions.push({ option, message: `the ${option} are the ${chosen.length} named like ${chosen[0]}` });
  }
  return contents;
}
