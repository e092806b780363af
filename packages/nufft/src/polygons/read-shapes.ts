import type { Complex } from '@offgrid/core-wasm';
import {
  checkOptions,
  formatShape,
  invalidArgument,
  quote,
  readNumber,
  readRealInput,
  requireFinite,
  type Scope,
} from '@offgrid/core-wasm/internal';
import { readValue } from '../read-value.js';
import type { Pair } from './arc.js';
import { Outline } from './outline.js';
import type { Ellipse, Polygon } from './shapes.js';

/** In windows. Products of two coordinates must not overflow. */
const FARTHEST = 1e100;

/** Checks the shapes, maps the window to the unit square, and clips them to it. */
export function readShapes(scope: Scope, shapes: unknown, window: unknown = [0, 0, 1, 1]): Outline {
  if (!Array.isArray(shapes)) {
    throw invalidArgument(`polygons must be an array such as [{ vertices }], but is ${quote(shapes)}`);
  }
  const reader = new ShapeReader(
    new Outline(scope, shapes.length),
    readNumbers(window, 4, 'window', '[left, bottom, right, top]'),
  );
  for (let index = 0; index < shapes.length; index++) reader.read(shapes[index], index);
  return reader.outline;
}

/** Checks a list of a fixed count of finite numbers. */
export function readNumbers(list: unknown, count: number, name: string, form: string): number[] {
  if (typeof list !== 'object' || (list as ArrayLike<unknown> | null)?.length !== count) {
    throw invalidArgument(`${name} must be ${form}, but is ${quote(list)}`);
  }
  return Array.from(list as ArrayLike<unknown>, (value, index) => readNumber(value, `${name}[${index}]`));
}

/** A layout has millions of polygons, so nothing on a plain one's path allocates, not even a name for a message. */
class ShapeReader {
  readonly outline: Outline;
  readonly #left: number;
  readonly #bottom: number;
  readonly #width: number;
  readonly #height: number;
  #points = new Float64Array(64);

  constructor(outline: Outline, window: number[]) {
    this.outline = outline;
    [this.#left, this.#bottom] = window;
    [this.#width, this.#height] = [window[2] - window[0], window[3] - window[1]];
    if (!(this.#width > 0 && this.#height > 0 && this.#width + this.#height < Infinity)) {
      throw invalidArgument(
        `window is ${quote(window)}; as [left, bottom, right, top] it must have a width and a height`,
      );
    }
  }

  read(shape: unknown, index: number): void {
    if (typeof shape !== 'object' || shape === null || Array.isArray(shape) || ArrayBuffer.isView(shape)) {
      throw invalidArgument(`polygons[${index}] must be { vertices } or { center, radius }, but is ${quote(shape)}`);
    }
    const { vertices, holes, value = 1 } = shape as Polygon;
    let re = value as number;
    let im = 0;
    if (typeof value !== 'number' || value - value !== 0) {
      ({ re, im } = (value as Complex) ?? {});
      if (!Number.isFinite(re) || !Number.isFinite(im)) readValue(value, `polygons[${index}].value`);
    }
    if (vertices === undefined && ('center' in shape || 'radius' in shape)) {
      return this.#readEllipse(shape as Ellipse, `polygons[${index}]`, re, im);
    }
    for (const key in shape) {
      if (key !== 'vertices' && key !== 'value' && key !== 'holes') {
        checkOptions(shape as Polygon, ['vertices', 'holes', 'value'], `polygons[${index}]`);
      }
    }
    this.#readRing(vertices, index, -1, re, im);
    if (holes === undefined) return;
    if (!Array.isArray(holes)) {
      throw invalidArgument(`polygons[${index}].holes must be an array of vertex lists, but is ${quote(holes)}`);
    }
    for (let hole = 0; hole < holes.length; hole++) this.#readRing(holes[hole], index, hole, -re, -im);
  }

  #readRing(vertices: unknown, index: number, hole: number, re: number, im: number): void {
    let length = this.#mapVertices(vertices as ArrayLike<number>);
    if (length < 0) {
      const name = `polygons[${index}].${hole < 0 ? 'vertices' : `holes[${hole}]`}`;
      length = this.#mapVertices(readVertices(vertices, name));
      if (length < 0) throw tooFar(name);
    }
    const p = this.#points;
    if (length > 2 && p[0] === p[length - 2] && p[1] === p[length - 1]) length -= 2;
    if (length === 8 && isUpright(p)) this.outline.addBox(p, re, im);
    else if (length >= 6) this.outline.addPolygon(p, length, re, im);
  }

  /** Maps a plain list into `#points` and returns its length, or −1 if it needs a closer look. */
  #mapVertices(list: ArrayLike<number> | null): number {
    if (typeof list !== 'object' || list === null) return -1;
    const { length } = list;
    if (typeof length !== 'number' || length % 2 !== 0) return -1;
    if (length > this.#points.length) {
      if (typeof list[length - 1] !== 'number') return -1;
      this.#points = new Float64Array(2 * length);
    }
    const points = this.#points;
    for (let i = 0; i < length; i += 2) {
      const x = list[i];
      const y = list[i + 1];
      if (typeof x !== 'number' || typeof y !== 'number') return -1;
      points[i] = (x - this.#left) / this.#width;
      points[i + 1] = (y - this.#bottom) / this.#height;
      if (!(Math.abs(points[i]) + Math.abs(points[i + 1]) <= FARTHEST)) return -1;
    }
    return length;
  }

  #readEllipse(ellipse: Ellipse, name: string, re: number, im: number): void {
    checkOptions(ellipse, ['center', 'radius', 'angle', 'value'], name);
    const { radius } = ellipse;
    const [x, y] = readNumbers(ellipse.center, 2, `${name}.center`, '[x, y]');
    const [a, b] = readNumbers(
      typeof radius === 'number' ? [radius, radius] : radius,
      2,
      `${name}.radius`,
      'a number or [a, b]',
    );
    if (a < 0 || b < 0) throw invalidArgument(`${name}.radius is ${quote(radius)}; it must not be negative`);
    const angle = readNumber(ellipse.angle ?? 0, `${name}.angle`);
    const scaled = (dx: number, dy: number): Pair => [dx / this.#width, dy / this.#height];
    const centre = scaled(x - this.#left, y - this.#bottom);
    const u = scaled(a * Math.cos(angle), a * Math.sin(angle));
    const v = scaled(-b * Math.sin(angle), b * Math.cos(angle));
    if (![...centre, ...u, ...v].every((size) => Math.abs(size) <= FARTHEST)) throw tooFar(name);
    if (a > 0 && b > 0) this.outline.addEllipse({ centre, u, v, from: 0, to: 2 * Math.PI }, re, im);
  }
}

function isUpright(p: Float64Array): boolean {
  if (p[1] === p[3]) return p[2] === p[4] && p[5] === p[7] && p[6] === p[0];
  return p[0] === p[2] && p[3] === p[5] && p[4] === p[6] && p[7] === p[1];
}

function readVertices(vertices: unknown, name: string): ArrayLike<number> {
  if (Array.isArray(vertices) && Array.isArray(vertices[0])) {
    throw invalidArgument(`${name} must be one flat list x₀, y₀, x₁, y₁, …, but holds arrays; call .flat() on it`);
  }
  const array = readRealInput(vertices, name);
  const { data, shape } = array;
  if (shape.length === 1 ? data.length % 2 !== 0 : shape.length !== 2 || shape[1] !== 2) {
    throw invalidArgument(`${name} must hold an x and a y for each vertex, but has shape ${formatShape(shape)}`);
  }
  requireFinite(array, name);
  return data;
}

function tooFar(name: string): Error {
  return invalidArgument(`${name} reaches more than ${FARTHEST} windows away; check its units and the window's`);
}
