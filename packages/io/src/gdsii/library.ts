import type { Placement } from './placement.js';

// A file as it is stored: in database units, with its hierarchy.

/** A boundary or box, or the centre line of a path. */
export interface Figure {
  /** x₀, y₀, x₁, y₁, …. */
  readonly points: ArrayLike<number>;
  readonly stroke?: Stroke;
}

export interface Stroke {
  /** A negative width is absolute: no reference magnifies it. */
  readonly width: number;
  /** PATHTYPE: 0 is flush, 1 round, 2 extended by half the width, and 4 extended by `extensions`. */
  readonly ends: number;
  readonly extensions: readonly [begin: number, end: number];
}

/** A single reference is an array of one column and one row. */
export interface Reference {
  readonly cell: string;
  /** Of the first copy. */
  readonly placement: Placement;
  readonly isAbsoluteScale: boolean;
  readonly isAbsoluteAngle: boolean;
  readonly columns: number;
  readonly rows: number;
  /** The steps in x and y to the next column, then to the next row. They are in the parent's frame. */
  readonly steps: readonly number[];
}

export interface Cell {
  readonly name: string;
  /** By layer, written as `67/20`. */
  readonly layers: Map<string, FigureList>;
  readonly references: Reference[];
}

export interface Library {
  readonly name: string;
  readonly unitsPerMicron: number;
  readonly cells: ReadonlyMap<string, Cell>;
}

/** The length of a figure's coordinates, its kind of ends (−1 for a boundary), its width and two extensions. */
const HEADER = 5;

/** Figures packed in one array, since a flat layout has too many for an object each. */
export class FigureList {
  count = 0;
  #data = new Int32Array(16);
  #length = 0;

  add({ points, stroke }: Figure): void {
    const end = this.#length + HEADER + points.length;
    if (end > this.#data.length) {
      const larger = new Int32Array(Math.ceil(1.5 * end));
      larger.set(this.#data);
      this.#data = larger;
    }
    const data = this.#data;
    const at = this.#length;
    data[at] = points.length;
    data[at + 1] = stroke ? stroke.ends : -1;
    if (stroke) data.set([stroke.width, ...stroke.extensions], at + 2);
    for (let i = 0; i < points.length; i++) data[at + HEADER + i] = points[i];
    this.#length = end;
    this.count++;
  }

  *[Symbol.iterator](): Iterator<Figure> {
    const data = this.#data;
    for (let at = 0; at < this.#length; at += HEADER + data[at]) {
      const points = data.subarray(at + HEADER, at + HEADER + data[at]);
      if (data[at + 1] < 0) yield { points };
      else
        yield { points, stroke: { ends: data[at + 1], width: data[at + 2], extensions: [data[at + 3], data[at + 4]] } };
    }
  }
}
