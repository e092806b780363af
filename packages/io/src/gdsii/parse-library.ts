import { quote } from '@offgrid/core-wasm/internal';
import type { ByteSource } from '../bytes/byte-source.js';
import { FigureList, type Cell, type Library, type Reference } from './library.js';
import { Records, Type, nameOf } from './records.js';

/** Every field that an element may have, with the standard's defaults. */
class Fields {
  layer = -1;
  datatype = 0;
  width = 0;
  ends = 0;
  extensions: [number, number] = [0, 0];
  cell: string | undefined = undefined;
  flags = 0;
  scale = 1;
  degrees = 0;
  columns = 0;
  rows = 0;
  points: number[] = [];
}

const ELEMENTS = new Set<number>([Type.BOUNDARY, Type.PATH, Type.SREF, Type.AREF, Type.TEXT, Type.NODE, Type.BOX]);
const FRAMING = new Set<number>([...ELEMENTS, Type.BGNSTR, Type.ENDSTR, Type.ENDEL, Type.ENDLIB]);
/** The bits of STRANS. */
const MIRRORED = 0x8000;
const ABSOLUTE_SCALE = 4;
const ABSOLUTE_ANGLE = 2;
const NO_STEPS = [0, 0, 0, 0];

/** Reads up to ENDLIB. What follows is padding: tapes were written in blocks of 2048 bytes. */
export function parseLibrary(source: ByteSource): Library {
  const records = new Records(source);
  const cells = new Map<string, Cell>();
  let name = '';
  let unitsPerMicron: number | undefined;
  while (records.next() !== Type.ENDLIB) {
    if (records.type === Type.LIBNAME) name = records.text();
    else if (records.type === Type.UNITS) unitsPerMicron = readUnits(records);
    else if (records.type === Type.BGNSTR) {
      const cell = readCell(records);
      if (cells.has(cell.name)) throw records.damaged(`the cell ${quote(cell.name)} is defined twice`);
      cells.set(cell.name, cell);
    } else if (FRAMING.has(records.type)) throw records.damaged(`${nameOf(records.type)} stands outside any cell`);
  }
  if (unitsPerMicron === undefined) throw records.damaged('it has no UNITS record');
  return { name, unitsPerMicron, cells };
}

function readUnits(records: Records): number {
  const metres = records.real(1);
  if (!(metres > 0)) throw records.damaged(`the database unit is ${metres} m`);
  // A nanometre has no exact form in base 16, and writers round it differently.
  return Number((1e-6 / metres).toPrecision(13));
}

function readCell(records: Records): Cell {
  if (records.next() !== Type.STRNAME) throw records.damaged('a cell has no name');
  const cell: Cell = { name: records.text(), layers: new Map(), references: [] };
  while (records.next() !== Type.ENDSTR) {
    const kind = records.type;
    if (ELEMENTS.has(kind)) {
      const fields = readFields(records);
      if (kind === Type.SREF || kind === Type.AREF) cell.references.push(referenceOf(records, fields, kind));
      else if (kind !== Type.TEXT && kind !== Type.NODE) addFigure(records, cell, fields, kind);
    } else if (FRAMING.has(kind) || kind === Type.XY) {
      throw records.damaged(`${nameOf(kind)} stands between the elements of the cell ${quote(cell.name)}`);
    }
  }
  return cell;
}

function readFields(records: Records): Fields {
  const fields = new Fields();
  while (records.next() !== Type.ENDEL) {
    const { type } = records;
    // A polygon of over 8191 points goes on in further records.
    if (type === Type.XY) records.appendPoints(fields.points);
    else if (type === Type.LAYER) fields.layer = records.uint16();
    else if (type === Type.DATATYPE || type === Type.BOXTYPE) fields.datatype = records.uint16();
    else if (type === Type.WIDTH) fields.width = records.int32();
    else if (type === Type.PATHTYPE) fields.ends = records.uint16();
    else if (type === Type.BGNEXTN) fields.extensions[0] = records.int32();
    else if (type === Type.ENDEXTN) fields.extensions[1] = records.int32();
    else if (type === Type.SNAME) fields.cell = records.text();
    else if (type === Type.STRANS) fields.flags = records.uint16();
    else if (type === Type.MAG) fields.scale = records.real();
    else if (type === Type.ANGLE) fields.degrees = records.real();
    else if (type === Type.COLROW) [fields.columns, fields.rows] = [records.uint16(0), records.uint16(1)];
    else if (FRAMING.has(type)) throw records.damaged(`${nameOf(type)} comes before an element's ENDEL`);
  }
  return fields;
}

function addFigure(records: Records, cell: Cell, fields: Fields, kind: number): void {
  const { layer, datatype, points, width, ends, extensions } = fields;
  if (layer < 0 || points.length === 0) {
    throw records.damaged(`a ${nameOf(kind)} of the cell ${quote(cell.name)} has no ${layer < 0 ? 'LAYER' : 'XY'}`);
  }
  const isPath = kind === Type.PATH;
  if (isPath && (ends === 3 || ends > 4)) throw records.damaged(`PATHTYPE is ${ends}, and not 0, 1, 2 or 4`);
  const { length } = points;
  if (!isPath && length > 2 && points[0] === points[length - 2] && points[1] === points[length - 1]) points.length -= 2;

  const key = `${layer}/${datatype}`;
  const figures = cell.layers.get(key) ?? new FigureList();
  figures.add({ points, stroke: isPath ? { width, ends, extensions } : undefined });
  cell.layers.set(key, figures);
}

function referenceOf(
  records: Records,
  { cell, points, flags, scale, degrees, ...lattice }: Fields,
  kind: number,
): Reference {
  const isArray = kind === Type.AREF;
  if (cell === undefined) throw records.damaged(`an ${nameOf(kind)} has no SNAME`);
  const refuse = (what: string): Error => records.damaged(`an ${nameOf(kind)} of the cell ${quote(cell)} has ${what}`);
  if (points.length !== (isArray ? 6 : 2)) throw refuse(`${points.length / 2} points`);
  if (!(scale > 0)) throw refuse(`the magnification ${scale}`);
  const [columns, rows] = isArray ? [lattice.columns, lattice.rows] : [1, 1];
  if (columns * rows === 0) throw refuse(`${columns} columns and ${rows} rows`);
  return {
    cell,
    placement: { x: points[0], y: points[1], isMirrored: (flags & MIRRORED) !== 0, scale, degrees },
    isAbsoluteScale: (flags & ABSOLUTE_SCALE) !== 0,
    isAbsoluteAngle: (flags & ABSOLUTE_ANGLE) !== 0,
    columns,
    rows,
    steps: isArray ? points.slice(2).map((end, i) => (end - points[i % 2]) / (i < 2 ? columns : rows)) : NO_STEPS,
  };
}
