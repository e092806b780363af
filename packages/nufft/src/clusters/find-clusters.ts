import { precisionOf, realArrayOf } from '@offgrid/core-wasm/internal';
import { countOf, type Coordinates, type Points } from '../spread/points.js';

/** Some of a set's points, outside the module, and the place of each in the set, ascending. */
export interface Cluster {
  readonly indices: Uint32Array;
  readonly points: Points;
}

/** Empty stretches along one axis. Each cut is the first bin past a stretch. */
export interface Gaps {
  readonly axis: number;
  readonly cuts: readonly number[];
  /** The part of the range that they take up. */
  readonly share: number;
}

const BINS = 4096;
/** With eight probes to a bin, an even spread leaves hardly any bin empty. */
const PROBED_BINS = 256;
const PROBES = 8 * PROBED_BINS;

function binning({ low, high }: Coordinates, bins: number): (x: number) => number {
  return (x) => Math.min(bins - 1, Math.floor(((x - low) / (high - low)) * bins));
}

/** Whether a sample leaves half of the range empty. It takes microseconds, which is all that ordinary calls pay. */
export function looksClustered(coordinates: Coordinates): boolean {
  const { values } = coordinates;
  const binOf = binning(coordinates, PROBED_BINS);
  const isFilled = new Uint8Array(PROBED_BINS);
  const step = Math.max(1, values.length / PROBES);
  for (let at = 0; at < values.length; at += step) isFilled[binOf(values[Math.floor(at)])] = 1;
  return isFilled.reduce((a, b) => a + b) < PROBED_BINS / 2;
}

/** The widest gaps along an axis, up to `most`, of those that take at least `leastShare` of its range. */
export function findGaps(points: Points, axis: number, leastShare: number, most: number): Gaps {
  const { values } = points[axis];
  const binOf = binning(points[axis], BINS);
  const isFilled = new Uint8Array(BINS);
  for (let i = 0; i < values.length; i++) isFilled[binOf(values[i])] = 1;

  const gaps = [];
  for (let bin = 1, previous = 0; bin < BINS; bin++) {
    if (!isFilled[bin]) continue;
    const share = (bin - previous - 1) / BINS;
    if (share > 0 && share >= leastShare) gaps.push({ cut: bin, share });
    previous = bin;
  }
  const widest = gaps.sort((a, b) => b.share - a.share).slice(0, most);
  return { axis, cuts: widest.map(({ cut }) => cut), share: widest.reduce((sum, { share }) => sum + share, 0) };
}

/** Cuts an axis into equal slabs, as if there were a gap between each two. */
export function evenCuts(axis: number, slabs: number): Gaps {
  return { axis, cuts: Array.from({ length: slabs - 1 }, (_, i) => Math.round(((i + 1) * BINS) / slabs)), share: 0 };
}

export function splitAtGaps(points: Points, { axis, cuts }: Gaps): Cluster[] {
  const { values } = points[axis];
  const binOf = binning(points[axis], BINS);
  const clusterOfBin = new Uint16Array(BINS);
  cuts.toSorted((a, b) => a - b).forEach((cut, before) => clusterOfBin.fill(before + 1, cut));

  const labels = new Uint16Array(countOf(points));
  const counts = new Uint32Array(cuts.length + 1);
  for (let i = 0; i < labels.length; i++) counts[(labels[i] = clusterOfBin[binOf(values[i])])]++;
  const members = Array.from(counts, (count) => new Uint32Array(count));
  counts.fill(0);
  for (let i = 0; i < labels.length; i++) members[labels[i]][counts[labels[i]]++] = i;
  return members.filter(({ length }) => length > 0).map((indices) => clusterOf(points, indices));
}

export function joinClusters(points: Points, clusters: readonly Cluster[]): Cluster {
  const indices = new Uint32Array(clusters.reduce((count, cluster) => count + cluster.indices.length, 0));
  clusters.reduce((at, cluster) => (indices.set(cluster.indices, at), at + cluster.indices.length), 0);
  return clusterOf(points, indices.sort());
}

function clusterOf(points: Points, indices: Uint32Array): Cluster {
  const select = ({ values: all }: Coordinates): Coordinates => {
    const values = new realArrayOf[precisionOf(all)](indices.length);
    let [low, high] = [Infinity, -Infinity];
    for (let i = 0; i < indices.length; i++) {
      const value = (values[i] = all[indices[i]]);
      if (value < low) low = value;
      if (value > high) high = value;
    }
    return { values, low, high };
  };
  return { indices, points: points.map(select) };
}
