import { Shape, factorInto, logVolumes, solveLower } from './small-matrices.js';
import { alikeTerms, allocateTerms, commonForm, covarianceOf, inForm, widthOf, type Terms } from './terms.js';

const LOG_TWO_PI = Math.log(2 * Math.PI);

/** weight × exp(exponent), where the exponential alone might overflow or underflow. */
export function timesExp(weight: number, exponent: number): number {
  if (Math.abs(exponent) < 700) return weight * Math.exp(exponent);
  return weight && Math.sign(weight) * Math.exp(Math.log(Math.abs(weight)) + exponent);
}

/** ∫ f */
export function integrate(terms: Terms): number {
  const constant = (terms.dimension / 2) * LOG_TWO_PI;
  return logVolumes(terms).reduce((sum, volume, j) => sum + timesExp(terms.weights[j], volume + constant), 0);
}

/** f g, with term i of f and term j of g at i × (g's size) + j. */
export function multiplyTerms(f: Terms, g: Terms): Terms {
  const [a, b, product] = pairUp(f, g);
  if (product.form === 'full') return multiplyFull(a, b, product);
  const { dimension: d, weights, means, covariances } = product;
  const width = widthOf(product);
  for (let i = 0, at = 0; i < a.weights.length; i++) {
    for (let j = 0; j < b.weights.length; j++, at++) {
      let square = 0;
      for (let k = 0; k < d; k++) {
        const axis = width > 1 ? k : 0;
        const [first, second] = [a.covariances[i * width + axis], b.covariances[j * width + axis]];
        const inverse = 1 / (first + second);
        const step = b.means[j * d + k] - a.means[i * d + k];
        square += step * inverse * step;
        // From the narrower factor's mean, which a far wider factor must not blur with its rounding.
        means[at * d + k] =
          first < second
            ? a.means[i * d + k] + step * (first * inverse)
            : b.means[j * d + k] - step * (second * inverse);
        covariances[at * width + axis] = Math.min(first, second) * (Math.max(first, second) * inverse);
      }
      weights[at] = a.weights[i] * b.weights[j] * Math.exp(-square / 2);
    }
  }
  return product;
}

/** ∫ f(y) g(x − y) dy, in the order of `multiplyTerms`. */
export function convolveTerms(f: Terms, g: Terms): Terms {
  const [a, b, result] = pairUp(f, g);
  const { dimension: d, weights, means, covariances } = result;
  const width = widthOf(result);
  const [volumesA, volumesB] = [logVolumes(a), logVolumes(b)];
  const [stepA, stepB] = [a, b].map((terms) => (terms.covariances.length > width ? width : 0));
  const shape = new Shape(result);
  for (let i = 0, at = 0; i < a.weights.length; i++) {
    for (let j = 0; j < b.weights.length; j++, at++) {
      for (let k = 0; k < d; k++) means[at * d + k] = a.means[i * d + k] + b.means[j * d + k];
      for (let k = 0; k < width; k++) {
        covariances[at * width + k] = a.covariances[i * stepA + k] + b.covariances[j * stepB + k];
      }
      const exponent = (d / 2) * LOG_TWO_PI + volumesA[i] + volumesB[j] - shape.of(at).logVolume();
      weights[at] = timesExp(a.weights[i], exponent) * b.weights[j];
    }
  }
  return result;
}

/** The integral over every axis but these, which come out in the order given. */
export function marginalOf(terms: Terms, axes: readonly number[]): Terms {
  const { dimension: d, form } = terms;
  const size = terms.weights.length;
  const kept = axes.length;
  const entries =
    form === 'isotropic' ? [0] : form === 'diagonal' ? axes : axes.flatMap((i) => axes.map((j) => i * d + j));
  const pick = (data: Float64Array, width: number, places: readonly number[]): Float64Array =>
    Float64Array.from(
      { length: (data.length / width) * places.length },
      (_, i) => data[Math.floor(i / places.length) * width + places[i % places.length]],
    );
  const [weights, means] = [new Float64Array(size), pick(terms.means, d, axes)];
  const covariances = pick(terms.covariances, widthOf(terms), entries);
  const marginal: Terms =
    covariances.length === entries.length && size > 1
      ? alikeTerms(weights, means, kept, covariances)
      : { dimension: kept, form: kept === 1 ? 'isotropic' : form, weights, means, covariances };
  const [before, after] = [logVolumes(terms), logVolumes(marginal)];
  for (let j = 0; j < size; j++) {
    weights[j] = timesExp(terms.weights[j], before[j] - after[j] + ((d - kept) / 2) * LOG_TWO_PI);
  }
  return marginal;
}

/** Both in one form, and room for a term for each pair. */
function pairUp(f: Terms, g: Terms): [Terms, Terms, Terms] {
  const form = commonForm([f, g]);
  return [inForm(f, form), inForm(g, form), allocateTerms(f.weights.length * g.weights.length, f.dimension, form)];
}

/** With A + B = L Lᵀ, the covariance is (L⁻¹A)ᵀ (L⁻¹B), and the mean moves from A's by (L⁻¹A)ᵀ L⁻¹ Δ. */
function multiplyFull(a: Terms, b: Terms, product: Terms): Terms {
  const { dimension: d, weights, means, covariances } = product;
  const [factor, left, right] = [0, 1, 2].map(() => new Float64Array(d * d));
  const step = new Float64Array(d);
  const dot = (x: Float64Array, row: number, y: Float64Array, column: number): number => {
    let sum = 0;
    for (let k = 0; k < d; k++) sum += x[row * d + k] * y[column * d + k];
    return sum;
  };
  for (let i = 0, at = 0; i < a.weights.length; i++) {
    const first = covarianceOf(a, i);
    for (let j = 0; j < b.weights.length; j++, at++) {
      right.set(covarianceOf(b, j));
      for (let k = 0; k < d * d; k++) left[k] = first[k] + right[k];
      factorInto(left, d, factor);
      left.set(first);
      for (let k = 0; k < d; k++) {
        step[k] = b.means[j * d + k] - a.means[i * d + k];
        solveLower(factor, d, left, k * d);
        solveLower(factor, d, right, k * d);
      }
      solveLower(factor, d, step);
      weights[at] = a.weights[i] * b.weights[j] * Math.exp(-dot(step, 0, step, 0) / 2);
      for (let k = 0; k < d; k++) {
        const isNarrower = first[k * d + k] < b.covariances[(j * d * d + k * d + k) % b.covariances.length];
        means[at * d + k] = isNarrower
          ? a.means[i * d + k] + dot(left, k, step, 0)
          : b.means[j * d + k] - dot(right, k, step, 0);
        for (let l = 0; l <= k; l++) {
          const entry = dot(left, k, right, l) / 2 + dot(left, l, right, k) / 2;
          covariances[(at * d + k) * d + l] = covariances[(at * d + l) * d + k] = entry;
        }
      }
    }
  }
  return product;
}
