import { countOf, type Coordinates, type Points } from './points.js';

// What a small sample of the points says about how they lie.

const SAMPLE = 64;
const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** Joins a place's indices along the axes into one number. */
const HASH_FACTOR = 40503;
/** The share of the range that counts as near each end, and the share of a sample that may lie there by chance. */
const END_REACH = 0.1;
const USUAL_NEAR_ENDS = 0.35;

export interface Survey {
  /** How many distinct places the sample holds, up to 64. */
  readonly places: number;
  /** How many other points share a typical point's place. */
  readonly crowding: number;
}

/** Indices that follow no period which the data might have. */
export function sampleIndices(count: number): number[] {
  const sample = [];
  for (let i = 0; i < Math.min(count, SAMPLE); i++)
    sample.push(count <= SAMPLE ? i : Math.floor(((i * GOLDEN) % 1) * count));
  return sample;
}

/** Two points are in one place if the transform cannot tell them apart: it resolves `resolutions[axis]` places a unit. */
export function surveyPoints(points: Points, resolutions: readonly number[]): Survey {
  const sample = sampleIndices(countOf(points));
  const populations = new Map<number, number>();
  let pairs = 0;
  for (const index of sample) {
    const place = points.reduce(
      (hash, { values }, axis) =>
        (Math.imul(hash, HASH_FACTOR) + Math.round((values[index] - values[0]) * resolutions[axis])) | 0,
      0,
    );
    const population = populations.get(place) ?? 0;
    pairs += population;
    populations.set(place, population + 1);
  }
  // One pair may meet by chance.
  const share = pairs > 1 ? (2 * pairs) / (sample.length * (sample.length - 1)) : 0;
  return { places: populations.size, crowding: share * countOf(points) };
}

/** The share of the coordinates near either end of their range, beyond what an even spread and chance put there. */
export function edgeShareOf({ values, low, high }: Coordinates): number {
  const sample = sampleIndices(values.length);
  const reach = END_REACH * (high - low);
  const nearEnds = sample.filter((index) => values[index] < low + reach || values[index] > high - reach).length;
  return Math.max(0, (nearEnds / sample.length - USUAL_NEAR_ENDS) / (1 - USUAL_NEAR_ENDS));
}

/**
 * How far below the tolerance the expected error must lie. An error that is a mean over many independent values hardly
 * varies. Over n of them its square is a ratio of two χ² variables with 2n degrees of freedom, which has a long tail.
 * The constants are fitted, so that fewer than one random input in a thousand exceeds the tolerance at any n.
 */
export function marginFor(places: number, values: number): number {
  return 1.15 * (1 + 12 / Math.max(1, places) ** 1.5) * (1 + 6 / Math.sqrt(Math.max(1, values)));
}
