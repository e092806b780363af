import { Scope, clamp } from '@offgrid/core-wasm/internal';
import { Frame } from '../terms/frame.js';
import { orderByCells } from '../terms/neighbours.js';
import { logVolumes } from '../terms/small-matrices.js';
import { joinTerms, selectTerms, type Terms } from '../terms/terms.js';
import { Probes } from './probes.js';
import { reduceWithin, type Goal } from './reduce-within.js';

const FIRST_GROUP = 512;
/** A group that needs more than this share of its terms is left as it is. */
const WORTHWHILE = 0.8;
/** A pass ends early if none of this many groups, taken from all over, can be reduced. */
const TRIALS = 4;

/**
 * Section 2.4 of Yang: reduces groups of terms that are alike in place and width, then larger groups of what is left. A
 * group has a far lower rank than the whole, and the cost goes with its square. `peak` is the largest |f|, and each pass
 * adds an error of about the goal's bound.
 */
export function reduceGroups(terms: Terms, peak: number, goal: Goal): Terms {
  for (let size = FIRST_GROUP, pass = 0; pass === 0 || terms.weights.length > 3 * size; pass++) {
    const before = terms.weights.length;
    const report = (fraction: number): void => goal.report(1 - 0.4 ** pass * (1 - 0.6 * fraction));
    terms = reduceEach(groupsOf(terms, Math.min(size, Math.ceil(before / 2))), peak, { ...goal, report });
    if (terms.weights.length > before / 6) size *= 4;
    // Larger groups are dear, so after a pass that gained nothing they get a small part of the effort.
    const allowance = terms.weights.length < before ? 4 * goal.effort : goal.effort / (4 * TRIALS);
    if (size ** 3 > allowance) break;
  }
  return terms;
}

function reduceEach(groups: Terms[], peak: number, goal: Goal): Terms {
  const reduced = [...groups];
  const order = [...groups.keys()].sort((a, b) => ((a * 0.618034 + 0.5) % 1) - ((b * 0.618034 + 0.5) % 1));
  let hasGained = false;
  for (const [done, index] of order.entries()) {
    if (done >= Math.max(TRIALS, groups.length / 16) && !hasGained) break;
    using scope = new Scope();
    const group = groups[index];
    const probes = new Probes(scope, group, 'rough');
    // Where many groups overlap, each is a small part of the function and gets as small a part of the error.
    const share = clamp(probes.peak() / peak, 0.25 / Math.sqrt(groups.length), 1);
    const attempt = reduceWithin(group, probes, {
      ...goal,
      bound: goal.bound * share,
      maxTerms: Math.floor(WORTHWHILE * group.weights.length),
      report: () => goal.report(done / groups.length),
    });
    if (!attempt || !(attempt.error <= 3 * goal.bound * share)) continue;
    reduced[index] = attempt.terms;
    hasGained = true;
  }
  return joinTerms(reduced);
}

/** Groups of at most `size` neighbours. Larger groups take in a wider range of widths. */
function groupsOf(terms: Terms, size: number): Terms[] {
  const band = terms.dimension * Math.log(Math.max(size, FIRST_GROUP) / 128);
  const volumes = logVolumes(terms);
  const widest = volumes.reduce((a, b) => Math.max(a, b));
  const classes: number[][] = [];
  volumes.forEach((volume, j) => (classes[Math.floor((widest - volume) / band)] ??= []).push(j));
  return classes.flatMap((members) => {
    const alike = classes.length === 1 ? terms : selectTerms(terms, members);
    const count = Math.ceil(members.length / size);
    const leaf = Math.ceil(members.length / count);
    const order = orderByCells(new Frame(alike).enter(alike.means), terms.dimension, leaf);
    return Array.from({ length: count }, (_, i) => order.subarray(i * leaf, (i + 1) * leaf))
      .filter((cell) => cell.length > 0)
      .map((cell) => selectTerms(alike, cell));
  });
}
