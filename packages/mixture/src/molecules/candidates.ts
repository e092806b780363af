import { between, pick, type Draw } from '../pursuit/draws.js';
import type { Ball } from './integrals.js';

/** A product whose factors overlap by less than exp(−this) is too small to be worth a trial. */
const MOST_DECAY = 8;

function squaredDistance(a: Ball, b: Ball): number {
  return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2;
}

function moved(from: Ball, toward: Ball, share: number, spread: number): Ball {
  const along = (k: number): number => from[k] + share * (toward[k] - from[k]);
  return [along(0), along(1), along(2), spread];
}

function product(a: Ball, b: Ball): Ball | undefined {
  const sum = a[3] + b[3];
  return squaredDistance(a, b) > MOST_DECAY * sum ? undefined : moved(a, b, a[3] / sum, (a[3] * b[3]) / sum);
}

/** A ball much like this one. It moves only along the line to another, so a line or a plane of balls stays one. */
function neighbour(ball: Ball, other: Ball, draw: Draw): Ball {
  const spread = ball[3] * between(1 / 3, 3, draw(3));
  const distance = Math.sqrt(squaredDistance(ball, other) / ball[3]);
  const move = between(0.02, 0.8, draw(4)) * (draw(5) < 0.5 ? -1 : 1);
  return moved(ball, other, distance > 1e-4 ? move / distance : 0, spread);
}

/**
 * One of the terms of G ∗ (Vφ). Both the potential and the Green's function are integrals of Gaussians over all
 * widths, so it is a term of an orbital, times a Gaussian about a nucleus or a charge of the cloud, and then widened.
 */
function iterated(ball: Ball, source: Ball, draw: Draw): Ball | undefined {
  const narrowed = product(ball, [source[0], source[1], source[2], source[3] + ball[3] * between(0.02, 20, draw(3))]);
  return narrowed && [narrowed[0], narrowed[1], narrowed[2], narrowed[3] * between(1, 10, draw(4) ** 2)];
}

function collect(count: number, draws: Iterator<Draw, never>, make: (draw: Draw) => Ball | undefined): Ball[] {
  const balls: Ball[] = [];
  while (balls.length < count) {
    const ball = make(draws.next().value);
    if (ball) balls.push(ball);
  }
  return balls;
}

export interface Parents {
  readonly basis: readonly Ball[];
  readonly cloud: readonly Ball[];
  readonly nuclei: readonly Ball[];
}

/** A sample of the terms that one step of the iteration makes. All of them would be millions. */
export function orbitalCandidates(
  { basis, cloud, nuclei }: Parents,
  count: number,
  draws: Iterator<Draw, never>,
): Ball[] {
  return collect(count, draws, (draw) => {
    const ball = pick(basis, draw(0));
    if (draw(1) < 0.5) return neighbour(ball, pick(basis, draw(2)), draw);
    return iterated(ball, pick(draw(5) < 0.7 ? nuclei : cloud, draw(2)), draw);
  });
}

/** A sample of the terms of the orbitals' products. */
export function cloudCandidates({ basis, cloud }: Parents, count: number, draws: Iterator<Draw, never>): Ball[] {
  return collect(count, draws, (draw) =>
    cloud.length > 0 && draw(1) < 0.5
      ? neighbour(pick(cloud, draw(0)), pick(basis, draw(2)), draw)
      : product(pick(basis, draw(0)), pick(basis, draw(2))),
  );
}
