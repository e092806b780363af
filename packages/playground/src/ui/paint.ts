import type { NDArray } from '@offgrid/core-wasm';

/** 256 pixels, from the lowest value's to the highest's. */
export type Palette = Uint32Array;

function paletteThrough(...stops: number[][]): Palette {
  const bytes = Uint8ClampedArray.from({ length: 4 * 256 }, (_, i) => {
    const place = (Math.floor(i / 4) / 255) * (stops.length - 1);
    const from = Math.min(Math.floor(place), stops.length - 2);
    const [low, high] = [stops[from][i % 4] ?? 255, stops[from + 1][i % 4] ?? 255];
    return low + (high - low) * (place - from);
  });
  return new Uint32Array(bytes.buffer);
}

export const greys = paletteThrough([0, 0, 0], [255, 255, 255]);
/** Its lightness rises throughout, so it reads the same without colour. */
export const embers = paletteThrough(
  [3, 5, 14],
  [22, 26, 78],
  [98, 38, 124],
  [196, 66, 88],
  [248, 152, 58],
  [255, 250, 214],
);

/** One pixel of the canvas for each value of a real image. */
export function paint(
  canvas: HTMLCanvasElement,
  { array: { data, shape }, range: [low, high] }: { array: NDArray; range: readonly [number, number] },
  palette: Palette,
): void {
  const image = new ImageData(shape[1], shape[0]);
  const pixels = new Uint32Array(image.data.buffer);
  const scale = high > low ? 255 / (high - low) : 0;
  for (let i = 0; i < pixels.length; i++) {
    pixels[i] = palette[Math.max(0, Math.min(255, (data[i] - low) * scale + 0.5)) | 0];
  }
  [canvas.height, canvas.width] = shape;
  canvas.getContext('2d')?.putImageData(image, 0, 0);
}

export function pngOf(canvas: HTMLCanvasElement): Promise<Blob[]> {
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) => (blob ? resolve([blob]) : reject(new Error('the picture is too large for this browser')))),
  );
}
