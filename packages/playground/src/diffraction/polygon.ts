// A drawing is x₀, y₀, x₁, y₁, … in the unit square, with y upward.
import { clamp } from '@offgrid/core-wasm/internal';

export type Point = [x: number, y: number];

export function pointsOf(vertices: readonly number[]): Point[] {
  return Array.from({ length: vertices.length / 2 }, (_, i) => [vertices[2 * i], vertices[2 * i + 1]]);
}

/** In the square, and with few enough digits to read well in the code. */
export function snap(coordinate: number): number {
  return Math.round(1000 * clamp(coordinate, 0, 1)) / 1000;
}

function star(corners: number, radii: number[]): number[] {
  return Array.from({ length: corners }, (_, i) => {
    const [angle, radius] = [(2 * Math.PI * i) / corners, radii[i % radii.length]];
    return [0.5 - radius * Math.sin(angle), 0.5 + radius * Math.cos(angle)].map(snap);
  }).flat();
}

const tooth = (x: number): number[] => [x, 0.2, x, 0.85, x - 0.08, 0.85, x - 0.08, 0.2].map(snap);

export const shapes = {
  Star: star(10, [0.45, 0.19]),
  Triangle: star(3, [0.45]),
  Hexagon: star(6, [0.42]),
  Comb: [0.1, 0.15, 0.9, 0.15, ...[0.9, 0.66, 0.42, 0.18].flatMap(tooth).slice(2, -2)],
};

/** Whether two edges cross. Those that only touch do no harm. */
export function crossesItself(vertices: readonly number[]): boolean {
  const edges = edgesOf(vertices);
  const side = ([[ax, ay], [bx, by]]: Point[], [x, y]: Point): number => (bx - ax) * (y - ay) - (by - ay) * (x - ax);
  // Snapped points that are not in line are a millionth apart by this measure, far beyond its rounding.
  const parts = (edge: Point[], [a, b]: Point[]): boolean => side(edge, a) * side(edge, b) < -1e-13;
  return edges.some((edge, i) => edges.slice(0, i).some((other) => parts(edge, other) && parts(other, edge)));
}

/** The edge nearest to a point, by the vertex that it starts from. */
export function nearestEdge(vertices: readonly number[], [x, y]: Point): { index: number; distance: number } {
  const distances = edgesOf(vertices).map(([[ax, ay], [bx, by]]) => {
    const [dx, dy] = [bx - ax, by - ay];
    const along = clamp(((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy) || 0, 0, 1);
    return Math.hypot(ax + along * dx - x, ay + along * dy - y);
  });
  const distance = Math.min(...distances);
  return { index: distances.indexOf(distance), distance };
}

function edgesOf(vertices: readonly number[]): Point[][] {
  return pointsOf(vertices).map((point, i, points) => [point, points[(i + 1) % points.length]]);
}
