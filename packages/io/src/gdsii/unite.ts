import { OffgridError } from '@offgrid/core-wasm';
import { ClipType, Clipper64, FillRule, PolyTree64, type Path64, type PolyPath64 } from 'clipper2-ts';
import { FEWEST_EDGES, estimateCrossings } from './estimate-crossings.js';
import { boundsOf, boundsOfAll, cornersOf, type Bounds } from './placement.js';
import { halve, separate } from './separate.js';

/** A connected part of a union, or of a tile of it. Its outline runs anticlockwise, and its holes clockwise. */
export interface Region {
  /** x₀, y₀, x₁, y₁, …. */
  vertices: number[];
  holes: number[][];
}

/** Clipper works in whole numbers. A group of polygons is scaled up to span 2 to this power. */
const BITS = 44;
const PILE_DEPTH = 4;
/** A larger group that hangs together, such as a power grid, is united in tiles. */
const LARGEST_GROUP = 2000;
/** A mesh with this many takes half a minute and a gigabyte. */
const MOST_CROSSINGS = 2_000_000;

interface Tally {
  crossings: number;
}

/** The union of polygons of either orientation, or its part inside a window. */
export function unite(polygons: readonly number[][], window?: Bounds): Region[] {
  const groups = separate(polygons);
  // Otherwise a mesh would be refused only after its first tiles.
  const meshes = groups.filter((group) => group.length > LARGEST_GROUP && !isPile(group));
  requireFewCrossings(meshes.reduce((sum, mesh) => sum + estimateCrossings(mesh), 0));
  const tally = { crossings: 0 };
  return groups.flatMap((group) => uniteGroup(group, window, tally));
}

function requireFewCrossings(crossings: number): void {
  if (crossings <= MOST_CROSSINGS) return;
  throw new OffgridError(
    'too-large',
    `the shapes' edges cross each other past the limit of ${MOST_CROSSINGS} times; choose a smaller cell or window`,
  );
}

/** Positive for an anticlockwise ring. */
export function signedArea(ring: readonly number[]): number {
  let twice = 0;
  for (let i = 2; i + 2 < ring.length; i += 2) {
    twice += (ring[i] - ring[0]) * (ring[i + 3] - ring[1]) - (ring[i + 2] - ring[0]) * (ring[i + 1] - ring[1]);
  }
  return twice / 2;
}

function uniteGroup(group: readonly number[][], window: Bounds | undefined, tally: Tally): Region[] {
  const bounds = boundsOfAll(group);
  const inside = bounds.map((side, i) => (window ? (i < 2 ? Math.max : Math.min)(side, window[i]) : side)) as Bounds;
  if (!(inside[0] < inside[2] && inside[1] < inside[3])) return [];
  if (group.length === 1 && isUpright(group[0])) return [{ vertices: cornersOf(inside), holes: [] }];
  const halves = group.length > LARGEST_GROUP ? halve(group, inside) : undefined;
  if (halves)
    return halves.flatMap((half) => separate(half.polygons).flatMap((part) => uniteGroup(part, half.window, tally)));

  // A whole origin and a power of 2 keep every point of the database's grid exact.
  const [left, bottom] = bounds.map(Math.floor);
  const scale = 2 ** Math.max(0, BITS - Math.ceil(Math.log2(Math.max(bounds[2] - left, bounds[3] - bottom, 1))));
  const toPath = (ring: readonly number[]): Path64 => {
    const path = [];
    for (let i = 0; i < ring.length; i += 2) {
      path.push({ x: Math.round((ring[i] - left) * scale), y: Math.round((ring[i + 1] - bottom) * scale) });
    }
    // Opposite windings would cancel.
    return signedArea(ring) < 0 ? path.reverse() : path;
  };
  const frame = toPath(cornersOf(inside));
  // The window's sides come back as they were given, on the grid or not.
  const toRing = ({ polygon }: PolyPath64): number[] => {
    const ring = [];
    for (const { x, y } of polygon ?? []) {
      ring.push(x === frame[0].x ? inside[0] : x === frame[2].x ? inside[2] : left + x / scale);
      ring.push(y === frame[0].y ? inside[1] : y === frame[2].y ? inside[3] : bottom + y / scale);
    }
    return ring;
  };

  const clip = inside.some((side, i) => side !== bounds[i]) ? frame : undefined;
  const thin = (polygons: readonly number[][]): Path64[] => {
    if (!isPile(polygons)) return polygons.map(toPath);
    const half = polygons.length >> 1;
    return [polygons.slice(0, half), polygons.slice(half)].flatMap((part) =>
      sweep<Path64[]>(thin(part), clip, [], tally),
    );
  };
  const tree = sweep(thin(group), clip, new PolyTree64(), tally);
  const outlines = childrenOf(tree);
  const regions = [];
  for (const outline of outlines) {
    const holes = childrenOf(outline);
    for (const hole of holes) for (const island of childrenOf(hole)) outlines.push(island);
    regions.push({ vertices: toRing(outline), holes: holes.map(toRing) });
  }
  return regions;
}

/** In a deep pile every edge crosses every other. Uniting its halves first leaves few edges to cross. */
function isPile(polygons: readonly number[][]): boolean {
  if (polygons.length <= PILE_DEPTH) return false;
  const areaOf = ([left, bottom, right, top]: Bounds): number => (right - left) * (top - bottom);
  const covered = polygons.reduce((sum, polygon) => sum + areaOf(boundsOf(polygon)), 0);
  return covered > PILE_DEPTH * areaOf(boundsOfAll(polygons));
}

function sweep<Result extends Path64[] | PolyTree64>(
  paths: Path64[],
  clip: Path64 | undefined,
  result: Result,
  tally: Tally,
): Result {
  if (paths.reduce((count, path) => count + path.length, 0) >= FEWEST_EDGES) {
    tally.crossings += estimateCrossings(paths.map((path) => path.flatMap(({ x, y }) => [x, y])));
    requireFewCrossings(tally.crossings);
  }
  const clipper = new Clipper64();
  clipper.preserveCollinear = false;
  clipper.addSubject(paths);
  if (clip) clipper.addClip([clip]);
  if (clipper.execute(clip ? ClipType.Intersection : ClipType.Union, FillRule.NonZero, result as PolyTree64))
    return result;
  throw new OffgridError(
    'not-converged',
    `${paths.length} overlapping shapes could not be united; try a smaller window`,
  );
}

function childrenOf(node: PolyPath64): PolyPath64[] {
  return Array.from({ length: node.count }, (_, index) => node.child(index));
}

function isUpright(p: readonly number[]): boolean {
  if (p.length !== 8) return false;
  const turn = p[0] === p[2] ? 0 : 1;
  return [0, 2, 4, 6].every((at, side) => p[at + ((side + turn) % 2)] === p[((at + 2) % 8) + ((side + turn) % 2)]);
}
