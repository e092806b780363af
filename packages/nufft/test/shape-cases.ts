// The papers' cases, for the tests and the benchmark.

export interface PlainPolygon {
  vertices: number[];
}

export const rectangle = (x0: number, y0: number, x1: number, y1: number) => [x0, y0, x1, y0, x1, y1, x0, y1];

/** Beylkin's examples VIII.1 to VIII.4: side² rectangles apart from each other, of area about 0.64 in all. */
export function beylkinCase(side: number, random: () => number): PlainPolygon[] {
  return Array.from({ length: side * side }, (_, i) => {
    const [w, h] = [0.7 + 0.2 * random(), 0.7 + 0.2 * random()];
    const [x, y] = [Math.floor(i / side) + (1 - w) * random(), (i % side) + (1 - h) * random()];
    return { vertices: rectangle(x / side, y / side, (x + w) / side, (y + h) / side) };
  });
}

/** The counts, area and perimeter of Sorets's example 3. */
export function soretsCase(random: () => number): PlainPolygon[] {
  return Array.from({ length: 1215 + 424 }, (_, i) => {
    const [x, y, size] = [0.97 * random(), 0.97 * random(), 0.5 + random()];
    if (i >= 1215) return { vertices: [x, y, x + 0.0042 * size, y, x, y + 0.0042 * size] };
    return { vertices: rectangle(x, y, x + (i % 2 ? 0.0192 : 0.0055) * size, y + (i % 2 ? 0.0055 : 0.0192)) };
  });
}
