import { checkOptions, invalidArgument, quote } from '@offgrid/core-wasm/internal';
import { readByteSource, type ByteSource } from '../bytes/byte-source.js';
import { flatten } from './flatten.js';
import { cellsBelow, checkHierarchy, listNames } from './hierarchy.js';
import type { Cell, Library } from './library.js';
import { parseLibrary } from './parse-library.js';
import { boundsOfAll, type Bounds } from './placement.js';
import { signedArea, unite, type Region } from './unite.js';

export interface LayoutCell {
  readonly name: string;
  /** The count of its own boundaries, boxes and paths on each layer, such as `{ '67/20': 6 }`. */
  readonly shapes: Readonly<Record<string, number>>;
  /** The cells that it places. */
  readonly references: readonly string[];
}

export interface LayerOptions {
  /** The default is the top cell, if there is only one. */
  cell?: string;
  /** [left, bottom, right, top], in micrometres. Shapes that cannot reach it are left out. */
  window?: readonly [number, number, number, number];
}

/** A layer as a function that is 0 or 1. Lengths are in micrometres. */
export interface Mask {
  cell: string;
  /** The union, inside the window. They do not overlap, so `polygonTransform` takes them as they are. */
  polygons: Region[];
  area: number;
  /** The one that was given, or else the bounds of the layer. */
  window: [number, number, number, number];
  /** The count of flattened shapes that were united. */
  shapes: number;
}

/** A GDSII library. Layers are written with their datatype, as `'67/20'`. */
export interface Layout {
  readonly name: string;
  /** The database unit, in micrometres. */
  readonly unit: number;
  readonly cells: readonly LayoutCell[];
  /** The cells that no other places. */
  readonly topCells: readonly string[];
  /** Every layer that holds a shape, in order. */
  readonly layers: readonly string[];
  /** One polygon for each copy of each shape of a layer, in micrometres. They may overlap, and are not clipped. */
  flatten(layer: string, options?: LayerOptions): { vertices: number[] }[];
  /** The union of those polygons. */
  mask(layer: string, options?: LayerOptions): Mask;
}

/** KLayout keeps its own notes in a cell of this name. */
const NOTES_CELL = '$$$CONTEXT_INFO$$$';

/**
 * Reads a chip layout in the GDSII stream format.
 *
 * @example
 * const { polygons, window } = readGdsii(await readFile('inverter.gds')).mask('67/20');
 * const spectrum = polygonTransform(polygons, [256, 256], { window });
 */
export function readGdsii(file: Uint8Array | ArrayBuffer | ByteSource): Layout {
  const library = parseLibrary(readByteSource(file, 'file'));
  checkHierarchy(library);
  const { unitsPerMicron } = library;
  const all = [...library.cells.values()];
  const cells = all.map(describeCell);
  const drawn = cells.filter(({ name }) => name !== NOTES_CELL);
  const placed = new Set(drawn.flatMap(({ references }) => references));
  const topCells = drawn.map(({ name }) => name).filter((name) => !placed.has(name));
  // Dividing by 1000 gives the nearest double to a decimal, and multiplying by 0.001 does not.
  const inMicrons = (ring: number[]): number[] => ring.map((x) => x / unitsPerMicron);

  const select = (
    layer: string,
    options: LayerOptions | undefined,
    caller: string,
  ): { cell: Cell; window?: Bounds; shapes: number[][] } => {
    checkOptions(options, ['cell', 'window'], caller);
    const cell = findCell(library, topCells, options?.cell);
    const window = options?.window === undefined ? undefined : readWindow(options.window, unitsPerMicron);
    const shapes = flatten(library, cell, layer, window);
    if (shapes.length === 0) requireLayer(library, cell, layer);
    return { cell, window, shapes };
  };

  return {
    name: library.name,
    unit: 1 / unitsPerMicron,
    cells,
    topCells,
    layers: layersOf(all),
    flatten: (layer, options) =>
      select(layer, options, 'flatten').shapes.map((shape) => ({ vertices: inMicrons(shape) })),
    mask(layer, options) {
      const { cell, window, shapes } = select(layer, options, 'mask');
      const regions = unite(shapes, window);
      if (regions.length === 0 && !window) {
        throw invalidArgument(
          `the shapes on layer ${layer} of the cell ${quote(cell.name)} have no area; choose another layer`,
        );
      }
      const areaOf = ({ vertices, holes }: Region): number =>
        holes.reduce((sum, hole) => sum + signedArea(hole), signedArea(vertices));
      const bounds = boundsOfAll(regions.map(({ vertices }) => vertices));
      return {
        cell: cell.name,
        polygons: regions.map(({ vertices, holes }) => ({
          vertices: inMicrons(vertices),
          holes: holes.map(inMicrons),
        })),
        area: regions.reduce((sum, region) => sum + areaOf(region), 0) / unitsPerMicron ** 2,
        window: (options?.window ? [...options.window] : inMicrons(bounds)) as Bounds,
        shapes: shapes.length,
      };
    },
  };
}

function describeCell({ name, layers, references }: Cell): LayoutCell {
  const shapes = Object.fromEntries(
    [...layers].sort(([a], [b]) => compareLayers(a, b)).map(([layer, { count }]) => [layer, count]),
  );
  return { name, shapes, references: [...new Set(references.map(({ cell }) => cell))] };
}

function compareLayers(a: string, b: string): number {
  const [first, second] = [a, b].map((layer) => layer.split('/').map(Number));
  return first[0] - second[0] || first[1] - second[1];
}

function layersOf(cells: readonly Cell[]): string[] {
  return [...new Set(cells.flatMap(({ layers }) => [...layers.keys()]))].sort(compareLayers);
}

function findCell({ cells }: Library, topCells: readonly string[], name: string | undefined): Cell {
  const cell = cells.get(name ?? topCells[0]);
  if (cell && (name !== undefined || topCells.length === 1)) return cell;
  if (topCells.length === 0) throw invalidArgument('the layout has no cells; export it with its cells');
  const names = listNames(topCells.map((top) => JSON.stringify(top)));
  if (name === undefined)
    throw invalidArgument(`the layout has ${topCells.length} top cells; choose a cell from ${names}`);
  throw invalidArgument(`the layout has no cell ${quote(name)}; at its top it has ${names}`);
}

function requireLayer(library: Library, cell: Cell, layer: unknown): void {
  if (typeof layer !== 'string') throw invalidArgument(`layer must be text such as "67/20", but is ${quote(layer)}`);
  const layers = layersOf([...cellsBelow(library, cell)]);
  if (layers.includes(layer)) return;
  const alike = layers.filter((other) => parseInt(other) === parseInt(layer));
  const wayOut =
    layers.length > 0 ? `it has ${listNames([...new Set([...alike, ...layers])])}` : 'it has no shapes at all';
  throw invalidArgument(`the cell ${quote(cell.name)} has nothing on layer ${quote(layer)}; ${wayOut}`);
}

function readWindow(window: unknown, unitsPerMicron: number): Bounds {
  const isList = Array.isArray(window) && window.length === 4 && window.every(Number.isFinite);
  if (!isList || !(window[0] < window[2] && window[1] < window[3])) {
    throw invalidArgument(
      `window is ${quote(window)}; as [left, bottom, right, top] it must have a width and a height`,
    );
  }
  // A side that was meant to lie on the database's grid must not miss it by a rounding.
  return window.map((side: number) => Number((side * unitsPerMicron).toPrecision(15))) as Bounds;
}
