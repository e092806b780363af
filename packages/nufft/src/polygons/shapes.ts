import type { Complex, Input } from '@offgrid/core-wasm';

/** A simple polygon, in either orientation. */
export interface Polygon {
  /** x₀, y₀, x₁, y₁, …, or an array of shape [count, 2]. The first vertex need not be repeated. */
  vertices: Input;
  /** Polygons inside this one, in either orientation, that are cut out of it. */
  holes?: readonly Input[];
  /** The function's value inside. Default 1. */
  value?: number | Complex;
}

/** A disc, or an ellipse. */
export interface Ellipse {
  center: readonly [x: number, y: number];
  /** One number for a disc, or the two semi-axes. */
  radius: number | readonly [number, number];
  /** From the x axis to the first semi-axis, anticlockwise, in radians. Default 0. */
  angle?: number;
  /** The function's value inside. Default 1. */
  value?: number | Complex;
}

export type Shape = Polygon | Ellipse;
