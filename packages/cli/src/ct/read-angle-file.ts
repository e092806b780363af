import { formatShape, isComplex, sizeOf } from '@offgrid/core-wasm/internal';
import { readNpy, type AngleUnit, type Assumption, type Table, type TableColumn } from '@offgrid/io';
import { NPY_MAGIC, badFile, describeColumn, guessAngleUnit, unitNamedBy } from '@offgrid/io/internal';
import { readInput } from '../files/read-input.js';
import { parseTable } from '../tables/table-flags.js';
import { passedOver } from './passed-over.js';
import type { ScanFlags } from './scan-flags.js';

interface Listed {
  angles: Float64Array;
  /** The column's name and unit. */
  label?: string;
  unread?: string[];
}

/** The angles in a text table or an NPY vector, with their unit: as given, as the header says, or as they suggest. */
export async function readAngleFile(
  path: string,
  flags: Partial<ScanFlags>,
  assumptions: Assumption[],
): Promise<{ angles: Float64Array; angleUnit: AngleUnit; unread: string[] }> {
  const {
    angles,
    label,
    unread = [],
  } = await readInput(path, (bytes) =>
    String.fromCharCode(...bytes.subarray(0, NPY_MAGIC.length)) === NPY_MAGIC
      ? fromNpy(bytes)
      : fromTable(bytes, flags),
  );
  const stated = flags.angleUnit ?? unitNamedBy(label);
  const angleUnit = stated ?? guessAngleUnit(angles);
  if (!stated) assumptions.push({ option: 'angleUnit', message: `the angles in ${path} are in ${angleUnit}` });
  return { angles, angleUnit, unread };
}

/** Turns a complaint of too few angles into one about the lines of the file that gave none, if there are any. */
export function blameUnread(error: unknown, path: string, unread: readonly string[]): unknown {
  const [, angles, views] = /there are (\d+) angles, .* has ([\d or]+) views/.exec((error as Error).message) ?? [];
  const wanted = views?.split(' or ').find((count) => Number(count) > Number(angles));
  if (!wanted || unread.length === 0) return error;
  const places = unread.slice(0, 3).join(' or ');
  return badFile(
    `${path}: no angle was read from ${places}, which leaves ${angles} angles for ${wanted} views; give one for each view`,
    error,
  );
}

function fromNpy(bytes: Uint8Array): Listed {
  const array = readNpy(bytes);
  if (isComplex(array) || sizeOf(array.shape) !== Math.max(...array.shape)) {
    throw badFile(`it holds ${array.dtype} of shape ${formatShape(array.shape)}; angles are a list of real numbers`);
  }
  return { angles: Float64Array.from(array.data) };
}

function fromTable(bytes: Uint8Array, flags: Partial<ScanFlags>): Listed {
  const { angleColumn } = flags;
  const table = parseTable(bytes, flags);
  const numeric = table.columns.filter(({ holds }) => holds === 'numbers');
  const isOneLine = angleColumn === undefined && table.rowCount === 1;
  const columns = isOneLine
    ? numeric
    : [angleColumn === undefined ? findColumn(table, numeric) : table.column(angleColumn)];
  const { values, lines, skipped } = table.read(columns);
  // Leaving a line out would give every later view its neighbour's angle.
  if (skipped.length > 0) throw badFile(`line ${skipped[0]} has no angle; every view needs one`);
  return {
    angles: isOneLine ? Float64Array.from(values, ([angle]) => angle) : values[0],
    label: `${columns[0].name} ${columns[0].unit}`,
    unread: passedOver(bytes, table, lines, flags.encoding),
  };
}

function findColumn(table: Table, numeric: TableColumn[]): TableColumn {
  // A column that counts the views would pass for degrees.
  const others = numeric.filter(({ name }) => !/^(view|index|frame|image|proj(ection)?|n|no|i|id)\W*$/i.test(name));
  const column = others.length === 1 ? others[0] : table.find([/angle|theta|θ/, /^(omega|phi|rot|tilt|deg|rad)/]);
  if (column) return column;
  if (others.length === 0) throw badFile('no column holds angles; write one on each line, or give --angle-column');
  throw badFile(`the angles could be in ${others.slice(0, 4).map(describeColumn).join(' or ')}; give --angle-column`);
}
