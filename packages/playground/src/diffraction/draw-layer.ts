import type { Diffraction } from './kind.js';

const PIXELS = 1024;
/** The share of the picture's side that the layer may fill. */
const FILLED = 0.92;

export function drawLayer(canvas: HTMLCanvasElement, layer: NonNullable<Diffraction['result']['layer']>): void {
  const [left, bottom, right, top] = layer.bounds;
  const scale = (FILLED * PIXELS) / Math.max(right - left, top - bottom);
  canvas.width = canvas.height = PIXELS;
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  context.fillStyle = '#8cbcf0';
  for (const { vertices, holes = [] } of layer.polygons) {
    context.beginPath();
    for (const ring of [vertices, ...holes]) {
      // A canvas keeps single precision, so a cell far from the origin is moved here and not by a transform.
      for (let i = 0; i < ring.length; i += 2) {
        const [x, y] = [ring[i] - (left + right) / 2, ring[i + 1] - (bottom + top) / 2];
        context[i === 0 ? 'moveTo' : 'lineTo'](PIXELS / 2 + scale * x, PIXELS / 2 - scale * y);
      }
    }
    context.fill('evenodd');
  }
}
