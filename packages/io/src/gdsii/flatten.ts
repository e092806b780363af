import { OffgridError } from '@offgrid/core-wasm';
import { quote } from '@offgrid/core-wasm/internal';
import { badFile } from '../bad-file.js';
import type { Cell, Figure, Library, Reference } from './library.js';
import { pathOutline } from './path-outline.js';
import { IN_PLACE, boundsOf, cornersOf, overlaps, place, type Bounds, type Placement } from './placement.js';

/** As many as a default JavaScript heap holds, with room for their union. */
const MOST_VERTICES = 8_000_000;
/** Copies of cells and figures that may be looked at. Without a limit, a small file could take for ever. */
const MOST_VISITS = 4 * MOST_VERTICES;
/** In database units. Beyond it a double no longer holds whole units. */
const FARTHEST = 2 ** 52;

/** What a cell and those below it hold on one layer. */
interface Content {
  readonly cell: Cell;
  readonly figures: Iterable<Figure>;
  /** Those that lead to something. */
  readonly children: { reference: Reference; content: Content }[];
  readonly vertices: number;
  /** None if an absolute width, scale or angle makes it depend on the placement. */
  readonly bounds: Bounds | undefined;
}

/** The polygons of one layer of a cell, in database units: all of them, or those whose bounds meet a window. */
export function flatten(library: Library, top: Cell, layer: string, window?: Bounds): number[][] {
  const content = contentOf(library, top, layer, new Map());
  if (content.vertices > MOST_VERTICES) {
    if (!window) throw tooLarge(content, layer, false);
    let vertices = 0;
    const tally = (more: number): void => {
      vertices += more;
      if (vertices > MOST_VERTICES) throw tooLarge(content, layer, true);
    };
    walk(content, layer, window, (polygon) => tally(polygon.length / 2), tally);
  }
  const polygons: number[][] = [];
  walk(content, layer, window, (polygon) => polygons.push(polygon));
  return polygons;
}

function contentOf(library: Library, cell: Cell, layer: string, known: Map<Cell, Content>): Content {
  const figures = cell.layers.get(layer) ?? [];
  const children = [];
  let [vertices, bounds, isRigid] = [0, boundsOf([]), true];
  for (const figure of figures) {
    const polygon = polygonOf(figure, 1);
    vertices += polygon.length / 2;
    bounds = boundsOf(polygon, bounds);
    isRigid &&= (figure.stroke?.width ?? 0) >= 0;
  }
  for (const reference of cell.references) {
    const child = library.cells.get(reference.cell);
    if (!child) {
      throw badFile(
        `the cell ${quote(cell.name)} refers to the missing cell ${quote(reference.cell)}; export the layout with all its cells`,
      );
    }
    const content = known.get(child) ?? contentOf(library, child, layer, known);
    if (content.vertices === 0) continue;
    const { columns, rows, steps, placement } = reference;
    children.push({ reference, content });
    vertices += columns * rows * content.vertices;
    isRigid &&= content.bounds !== undefined && !reference.isAbsoluteScale && !reference.isAbsoluteAngle;
    if (!content.bounds) continue;
    const first = place(placement, cornersOf(content.bounds));
    for (const column of new Set([0, columns - 1])) {
      for (const row of new Set([0, rows - 1])) {
        bounds = boundsOf(
          first.map((x, i) => x + column * steps[i % 2] + row * steps[2 + (i % 2)]),
          bounds,
        );
      }
    }
  }
  // A small cell is visited again and again, so it is worth unpacking.
  const content = {
    cell,
    figures: vertices < 4096 ? [...figures] : figures,
    children,
    vertices,
    bounds: isRigid ? bounds : undefined,
  };
  known.set(cell, content);
  return content;
}

function polygonOf({ points, stroke }: Figure, scale: number): ArrayLike<number> {
  return stroke ? pathOutline(points, stroke, scale) : points;
}

/** With `tally`, copies that lie wholly inside the window are not entered: it is given their count of vertices. */
function walk(
  top: Content,
  layer: string,
  window: Bounds | undefined,
  visit: (polygon: number[]) => void,
  tally?: (vertices: number) => void,
): void {
  let visits = 0;
  const count = (): void => {
    if (++visits > MOST_VISITS) throw tooLarge(top, layer, window !== undefined);
  };
  const descend = ({ cell, figures, children }: Content, placement: Placement): void => {
    count();
    for (const figure of figures) {
      count();
      const polygon = place(placement, polygonOf(figure, placement.scale));
      if (!polygon.every((x) => Math.abs(x) <= FARTHEST)) {
        throw badFile(
          `the cell ${quote(cell.name)} is magnified ${placement.scale} times or placed out of range; check its references`,
        );
      }
      if (!window || overlaps(boundsOf(polygon), window)) visit(polygon);
    }
    for (const { reference, content } of children) {
      const first = compose(placement, reference);
      const { isMirrored, scale, degrees } = first;
      const { columns, rows } = reference;
      const steps = place({ ...placement, x: 0, y: 0 }, reference.steps);
      const bounds = window && content.bounds && boundsOf(place(first, cornersOf(content.bounds)));
      for (let row = 0; row < rows; row++) {
        count();
        const shift = [row * steps[2], row * steps[3]];
        const [begin, end] = window && bounds ? columnsMeeting(window, bounds, shift, steps, columns) : [0, columns];
        // Turned inside out, the bounds meet the window just where they lie within it.
        const [wholeBegin, wholeEnd] =
          tally && window && bounds
            ? columnsMeeting(window, [bounds[2], bounds[3], bounds[0], bounds[1]], shift, steps, columns)
            : [0, 0];
        for (let column = begin; column < end; column++) {
          if (column === wholeBegin && wholeEnd > wholeBegin) {
            tally?.((wholeEnd - wholeBegin) * content.vertices);
            column = wholeEnd - 1;
            continue;
          }
          const [x, y] = [first.x + shift[0] + column * steps[0], first.y + shift[1] + column * steps[1]];
          descend(content, { x, y, isMirrored, scale, degrees });
        }
      }
    }
  };
  descend(top, IN_PLACE);
}

/** Where a reference's first copy lies, given where its parent does. */
function compose(parent: Placement, { placement: own, isAbsoluteScale, isAbsoluteAngle }: Reference): Placement {
  const [x, y] = place(parent, [own.x, own.y]);
  const turned = parent.degrees + (parent.isMirrored ? -own.degrees : own.degrees);
  return {
    x,
    y,
    isMirrored: parent.isMirrored !== own.isMirrored,
    scale: isAbsoluteScale ? own.scale : parent.scale * own.scale,
    degrees: isAbsoluteAngle ? own.degrees : turned,
  };
}

/** The range of columns in which a copy's bounds, shifted to its row, can meet the window. */
function columnsMeeting(
  window: Bounds,
  bounds: Bounds,
  shift: number[],
  steps: number[],
  columns: number,
): [begin: number, end: number] {
  let [begin, end] = [0, columns];
  for (const axis of [0, 1]) {
    const least = window[axis] - bounds[axis + 2] - shift[axis];
    const most = window[axis + 2] - bounds[axis] - shift[axis];
    const step = steps[axis];
    if (step === 0 && (least > 0 || most < 0)) return [0, 0];
    if (step === 0) continue;
    begin = Math.max(begin, Math.ceil((step > 0 ? least : most) / step));
    end = Math.min(end, Math.floor((step > 0 ? most : least) / step) + 1);
  }
  return [begin, end];
}

function tooLarge(top: Content, layer: string, hasWindow: boolean): OffgridError {
  const size = hasWindow ? 'too much inside the window for' : `${top.vertices} vertices, past`;
  return new OffgridError(
    'too-large',
    `layer ${layer} of the cell ${quote(top.cell.name)} flattens to ${size} the limit of ${MOST_VERTICES} vertices` +
      `${blameArray(top)}; choose a smaller cell or window`,
  );
}

/** Follows the references that bring the most, down to the last array among them that is too large by itself. */
function blameArray({ children }: Content): string {
  const sizeOf = ({ reference, content }: Content['children'][number]): number =>
    reference.columns * reference.rows * content.vertices;
  if (children.length === 0) return '';
  const largest = children.reduce((a, b) => (sizeOf(b) > sizeOf(a) ? b : a));
  const { columns, rows, cell } = largest.reference;
  if (sizeOf(largest) <= MOST_VERTICES) return '';
  return (
    blameArray(largest.content) ||
    (columns * rows > 1 ? `, through a ${columns} × ${rows} array of ${quote(cell)}` : '')
  );
}
