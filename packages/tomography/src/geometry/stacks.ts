import type { NDArray } from '@offgrid/core-wasm';
import { formatShape, invalidArgument, readRealInput, type RealDType } from '@offgrid/core-wasm/internal';

export type RealArray = NDArray<RealDType>;

/** One matrix or a stack of them, none of whose axes is empty. `layout` names the axes, for the message. */
export function readStack(input: unknown, name: string, layout: string): RealArray {
  const array = readRealInput(input, name);
  const { shape } = array;
  if ((shape.length === 2 || shape.length === 3) && !shape.includes(0)) return array;
  throw invalidArgument(`${name} has shape ${formatShape(shape)}; it must be ${layout}, with no empty axis`);
}

export function readSinogram(input: unknown): RealArray {
  return readStack(input, 'sinogram', '[angles, detectors] or [slices, angles, detectors]');
}

export function readImage(input: unknown): RealArray {
  const image = readStack(input, 'image', '[size, size] or [slices, size, size]');
  if (image.shape.at(-2) === widthOf(image)) return image;
  throw invalidArgument(`image has shape ${formatShape(image.shape)}, but must be square; pad it with zeros`);
}

export function widthOf({ shape }: NDArray): number {
  return shape[shape.length - 1];
}

/** Throws unless there is a row for each angle, and names the likely mix-up. */
export function requireViews({ shape }: NDArray, views: number): void {
  if (shape.at(-2) === views) return;
  const facts = `sinogram has shape ${formatShape(shape)}, but there are ${views} angles`;
  if (shape.at(-1) === views) {
    throw invalidArgument(`${facts}, so it looks transposed, as scikit-image's is; it must be [angles, detectors]`);
  }
  if (shape[0] === views) {
    throw invalidArgument(`${facts}, so it looks transposed, with the angles first; reorder it with toSinograms`);
  }
  throw invalidArgument(`${facts} for its ${shape.at(-2)} views; give one angle for each view`);
}

/** Throws unless the sinogram is the one that a plan was made for. */
export function requireSinogramShape(sinogram: NDArray, views: number, detectors: number): void {
  requireViews(sinogram, views);
  if (widthOf(sinogram) === detectors) return;
  throw invalidArgument(`sinogram has ${widthOf(sinogram)} detectors, but the plan was made for ${detectors}`);
}
