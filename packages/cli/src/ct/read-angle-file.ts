import { formatShape, isComplex, sizeOf } from '@offgrid/core-wasm/internal';
import { readNpy, type AngleUnit, type Assumption, type Table, type TableColumn } from '@offgrid/io';
import { NPY_MAGIC, badFile, describeColumn, guessAngleUnit, unitNamedBy } from '@offgrid/io/internal';
import { readInput } from '../files/read-input.js';
import { parseTable } from '../tables/table-flags.js';
import type { ScanFlags } from './scan-flags.js';

interface Listed {
  angles: Float64Array;
  /** The column's name and unit. */
  label?: string;
}

/** The angles in a text table or an NPY vector, with their unit: as given, as the header says, or as they suggest. */
export async function readAngleFile(
  path: string,
  flags: Partial<ScanFlags>,
  assumptions: Assumption[],
): Promise<{ angles: Float64Array; angleUnit: AngleUnit }> {
  const { angles, label } = await readInput(path, (bytes) =>
    String.fromCharCode(...bytes.subarray(0, NPY_MAGIC.length)) === NPY_MAGIC
      ? fromNpy(bytes)
      : fromTable(bytes, flags),
  );
  const stated = flags.angleUnit ?? unitNamedBy(label);
  const angleUnit = stated ?? guessAngleUnit(angles);
  if (!stated) assumptions.push({ option: 'angleUnit', message: `the angles in ${path} are in ${angleUnit}` });
  return { angles, angleUnit };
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
  const { values, skipped } = table.read(columns);
  // Leaving a line out would give every later view its neighbour's angle.
  if (skipped.length > 0) throw badFile(`line ${skipped[0]} has no angle; every view needs one`);
  return {
    angles: isOneLine ? Float64Array.from(values, ([angle]) => angle) : values[0],
    label: `${columns[0].name} ${columns[0].unit}`,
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
