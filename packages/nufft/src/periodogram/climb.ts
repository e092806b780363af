export interface Sample {
  readonly x: number;
  readonly y: number;
}

/** Three samples in ascending order of x, of which the middle one is highest. It may coincide with an end. */
export type Bracket = readonly [Sample, Sample, Sample];

const GOLDEN_SECTION = (3 - Math.sqrt(5)) / 2;
const MOST_STEPS = 60;

/** The top of the parabola through three samples, or NaN if it has none. */
export function vertexOf([a, b, c]: readonly Sample[]): Sample {
  const slope = (b.y - a.y) / (b.x - a.x);
  const curvature = ((c.y - b.y) / (c.x - b.x) - slope) / (c.x - a.x);
  if (!(curvature < 0)) return { x: NaN, y: NaN };
  const shift = -(slope + curvature * (b.x - a.x)) / (2 * curvature);
  return { x: b.x + shift, y: b.y - curvature * shift ** 2 };
}

/**
 * A local maximum of f in the bracket, to within about `resolution`. As in Brent's method, it follows parabolas through
 * the three highest samples while their steps shrink, and otherwise takes a golden section.
 */
export function climb(f: (x: number) => number, bracket: Bracket, resolution: number): Sample {
  let [low, high] = [bracket[0].x, bracket[2].x];
  let highest = [...new Set([bracket[1], bracket[0], bracket[2]])].sort((a, b) => b.y - a.y);
  let [lastStep, stepBefore] = [Infinity, Infinity];
  for (let step = 0; step < MOST_STEPS && high - low > 2 * resolution; step++) {
    const best = highest[0];
    let x = highest.length === 3 ? vertexOf(highest).x : NaN;
    // The first parabolas are too wide to be believed when they stand still.
    if (Math.abs(x - best.x) < resolution && step > 1) break;
    if (!(x > low && x < high && x !== best.x && Math.abs(x - best.x) < stepBefore / 2)) {
      x = best.x + GOLDEN_SECTION * ((high - best.x > best.x - low ? high : low) - best.x);
    }
    [lastStep, stepBefore] = [Math.abs(x - best.x), lastStep];
    const next = { x, y: f(x) };
    const [winner, loser] = next.y > best.y ? [next, best] : [best, next];
    if (loser.x < winner.x) low = loser.x;
    else high = loser.x;
    highest = [...highest, next].sort((a, b) => b.y - a.y).slice(0, 3);
  }
  return highest[0];
}
