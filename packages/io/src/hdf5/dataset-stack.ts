import { formatShape, sizeOf } from '@offgrid/core-wasm/internal';
import { badFile, naming } from '../bad-file.js';
import { decodeSamples, sampleTypeOf } from '../bytes/sample-type.js';
import { extentOf, type Stack } from '../stack.js';
import { chunkPartsFor } from './chunk-parts.js';
import type { Hdf5File } from './hdf5-file.js';

const [INTEGER, FLOAT, ENUMERATION] = [0, 1, 8];
/** Bytes asked of the library at a time. Its memory never shrinks. */
const PIECE = 2 ** 24;
/** A little over what gzip can do. */
const EXPANSION = 1100;

/** A dataset of numbers, read by slabs. */
export function openDataset(file: Hdf5File, path: string): Stack {
  file.requireDataset(path);
  const { shape: stored, type: kind, size, signed } = file.metadata(path);
  const isInteger = kind === INTEGER || kind === ENUMERATION;
  const type = sampleTypeOf(isInteger ? (signed ? 'int' : 'uint') : kind === FLOAT ? 'float' : undefined, 8 * size);
  if (!type) throw badFile(`${path} does not hold plain integers or floats`);
  const shape = stored ?? [];
  const [pages, lines, width] = naming(path, () => extentOf(shape));
  const { filters, chunks, isVirtual } = inspectStorage(file, path, 0);
  const compression = filters.filter(Boolean).join(', ');
  // A filter needs its whole chunk, and a virtual dataset does not tell where in a source its lines lie.
  const isReadWhole = filters.length > 0 || isVirtual;

  // Chunks that were never written take no room, so the shape alone says nothing about the file.
  const widestCut = Math.max(pages, lines) * width * size;
  if (widestCut > Math.max(PIECE, EXPANSION * file.bytes) || !Number.isSafeInteger(sizeOf(shape))) {
    throw badFile(`${path} claims the shape ${formatShape(shape)}, which a file of ${file.bytes} bytes cannot hold`);
  }
  return {
    shape,
    type,
    ...(compression && { compression }),
    ...(chunks && isReadWhole && { packed: [chunks.at(-3) ?? 1, chunks.at(-2) ?? 1] }),
    read([firstPage, endPage], [firstLine, endLine], target) {
      const pageLength = (endLine - firstLine) * width;
      const step = Math.max(Math.floor(PIECE / (pageLength * size)), 1);
      for (let page = firstPage; page < endPage; page += step) {
        const end = Math.min(page + step, endPage);
        const start = [page, firstLine, 0].slice(-shape.length);
        const count = [end - page, endLine - firstLine, width].slice(-shape.length);
        const parts =
          chunks && !isReadWhole ? chunkPartsFor(chunks, size, [page, end], [firstLine, endLine]) : undefined;
        file.readBlock(path, { start, count, bytes: sizeOf(count) * size, parts }, (bytes) => {
          decodeSamples(bytes, type, true, target.subarray((page - firstPage) * pageLength));
        });
      }
    },
  };
}

export function readVector(file: Hdf5File, path: string): Float64Array {
  const { shape, read } = openDataset(file, path);
  const [pages, lines, width] = extentOf(shape);
  if (Math.max(pages, lines, width) !== sizeOf(shape)) {
    throw badFile(`${path} has shape ${formatShape(shape)}, but must be a list`);
  }
  const values = new Float64Array(sizeOf(shape));
  read([0, pages], [0, lines], values);
  return values;
}

interface Storage {
  filters: string[];
  chunks: number[] | null;
  isVirtual: boolean;
}

/** Readies the filters. A virtual dataset gives zeros for a source that is missing, so each source is opened here. */
function inspectStorage(file: Hdf5File, path: string, depth: number): Storage {
  const { chunks, virtual_sources: sources = [] } = file.metadata(path);
  if (sources.length === 0) return { filters: file.requireFilters(path), chunks, isVirtual: depth > 0 };
  if (depth > 4) throw badFile(`the virtual dataset ${path} leads back to itself`);
  // A name with %b stands for a numbered series, which ends where the files do.
  const distinct = new Map(sources.map((source) => [`${source.file_name}\0${source.dset_name}`, source]));
  const found = [...distinct.values()].map(({ file_name, dset_name }) =>
    file.visit(file_name.replace('%b', '0').replaceAll('%%', '%'), (holder) => {
      const dataset = dset_name.replace('%b', '0').replaceAll('%%', '%');
      naming(file_name, () => holder.requireDataset(dataset));
      return inspectStorage(holder, dataset, depth + 1);
    }),
  );
  return found[0];
}
