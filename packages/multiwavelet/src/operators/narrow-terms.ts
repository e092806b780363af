import { gaussNodes, type GaussianTerm, type Mass } from '@offgrid/rational/internal';
import { addMoments, blockFrom, squaresOf } from './gaussian-blocks.js';

/** Terms that are this much weaker than the rest are dropped. */
const NEGLIGIBLE = 1e-17;

/**
 * Gaussians of one sign that are much narrower than a cell. Their matrices are polynomials in their widths, so a Gauss
 * rule of a few widths stands for all of them, down to the kernel's singularity.
 */
export class NarrowTerms {
  /** The number of terms that are exact. */
  readonly most: number;
  readonly #width: number;
  readonly #step: number;
  readonly #isOdd: boolean;
  readonly #sign: number;
  /** A term's mass is its weight times this power of its width. */
  readonly #power: number;
  readonly #masses: Mass[];
  readonly #exact: Float64Array[];
  readonly #rules: { masses: Mass[]; errors: Float64Array }[] = [];

  /** `step` is the cells' shortest side. */
  constructor(terms: readonly GaussianTerm[], width: number, step: number, dimensions: number, isOdd: boolean) {
    this.#width = width;
    // Along a diagonal a wave is shorter than along any axis.
    this.#step = step / Math.sqrt(dimensions);
    this.#isOdd = isOdd;
    this.#sign = Math.sign(terms[0].weight);
    this.#power = isOdd ? 3 : dimensions;
    const all = terms.map(({ weight, exponent }) => {
      const place = Math.sqrt(Math.PI / exponent);
      return { place, mass: Math.abs(weight) * place ** this.#power };
    });
    const largest = all.reduce((most, { mass }) => Math.max(most, mass), 0);
    const masses = all.filter(({ mass }) => mass > NEGLIGIBLE * largest);
    this.#masses = masses.length > width + 4 ? ruleOf(masses, width + 4) : masses;
    this.most = this.#masses.length;
    this.#exact = this.#momentsOf(this.#masses, 1, []);
  }

  /** The fewest terms whose error is below `allowed`, on blocks with these norms by degree. */
  countFor(spectrum: Float64Array, allowed: number): number {
    for (let count = 1; count < this.most; count++) {
      const { errors } = this.#rule(count);
      if (errors.reduce((sum, error, k) => sum + error * spectrum[k] ** 2, 0) <= allowed ** 2) return count;
    }
    return this.most;
  }

  terms(count: number): GaussianTerm[] {
    return (count < this.most ? this.#rule(count).masses : this.#masses).map(({ place, mass }) => ({
      weight: (this.#sign * mass) / place ** this.#power,
      exponent: Math.PI / place ** 2,
    }));
  }

  #rule(count: number): { masses: Mass[]; errors: Float64Array } {
    if (this.#rules[count]) return this.#rules[count];
    const width = this.#width;
    const masses = ruleOf(this.#masses, count);
    const difference = this.#momentsOf(masses, -1, this.#exact);
    const [own, beside] = [0, 1].map((offset) => blockFrom(difference, offset, this.#isOdd));
    const rows = width + 2;
    const errors = new Float64Array(width).map(
      (_, k) => squaresOf(own, k * rows, k * rows + width) + 2 * squaresOf(beside, k * rows, k * rows + width),
    );
    return (this.#rules[count] = { masses, errors });
  }

  /** The moments in one dimension, at offsets 0 and 1, added to a copy of others. */
  #momentsOf(masses: readonly Mass[], sign: number, start: readonly Float64Array[]): Float64Array[] {
    return [0, 1].map((offset) => {
      const moments = start[offset]?.slice() ?? new Float64Array(2 * this.#width + 4);
      for (const { place, mass } of masses) {
        const ratio = this.#step / place;
        const factor = this.#isOdd ? ratio ** 2 / place : ratio;
        addMoments(moments, sign * mass * factor, Math.PI * ratio ** 2, offset, this.#isOdd);
      }
      return moments;
    });
  }
}

function ruleOf(masses: readonly Mass[], count: number): Mass[] {
  // The recurrence squares the places, so they are brought near 1.
  const unit = masses.reduce((most, { place }) => Math.max(most, place), 0);
  return gaussNodes(
    masses.map(({ place, mass }) => ({ place: place / unit, mass })),
    count,
  )
    .filter(({ place, mass }) => place > NEGLIGIBLE && mass > 0)
    .map(({ place, mass }) => ({ place: place * unit, mass }));
}
