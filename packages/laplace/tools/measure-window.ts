import { correctionAt, type Window } from '@offgrid/nufft/internal';
import { heightOf, type LiftedShape } from '../src/cores/design-window.js';

/** The largest error of a window over its band and the edge of its offsets' rectangle, and its largest gain. */
export function measureWindow(
  shape: LiftedShape,
  { width, terms, coefficients, oversampling }: Window,
): { error: number; gain: number } {
  const height = heightOf(shape);
  let error = 0;
  let gain = 0;
  const edge = [0, 0.2, 0.4, 0.6, 0.8, 1].map((x) => [x, height]).concat([[1, height / 2]]);
  for (const [x, y] of edge) {
    const weights = Array.from({ length: width }, (_, tap) => {
      const [pair, side] = 2 * tap < width - 1 ? [tap, -1] : [width - 1 - tap, 1];
      let [re, im] = [0, 0];
      for (let t = 0; t < terms; t++)
        [re, im] = [side * (re * x - im * y) + coefficients[pair * terms + t], side * (re * y + im * x)];
      return [re, im];
    });
    const total = weights.reduce((sum, [a, b]) => sum + Math.hypot(a, b), 0);
    for (let i = 0; i <= 80; i++) {
      const t = Math.cos((Math.PI * i) / 80);
      const theta = (Math.PI * t) / oversampling;
      const correction = correctionAt(shape, t);
      let re = -Math.exp((-theta * y) / 2) * Math.cos((theta * x) / 2);
      let im = -Math.exp((-theta * y) / 2) * Math.sin((theta * x) / 2);
      for (let tap = 0; tap < width; tap++) {
        const phase = theta * (tap - (width - 1) / 2);
        const cos = correction * Math.cos(phase);
        const sin = correction * Math.sin(phase);
        re += weights[tap][0] * cos - weights[tap][1] * sin;
        im += weights[tap][0] * sin + weights[tap][1] * cos;
      }
      error = Math.max(error, Math.hypot(re, im));
      gain = Math.max(gain, correction * total);
    }
  }
  return { error, gain };
}
