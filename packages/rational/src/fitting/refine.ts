import { Scope, clamp, dot } from '@offgrid/core-wasm/internal';
import { project, withCoefficients, widthOf, type ModalFit, type ModalProblem, type Mode } from './modal-fit.js';
import { Triangle, rowBlock } from './triangle.js';

export interface Effort {
  /** The most passes over the data. */
  readonly passes: number;
  /** It stops when a step could lower the sum of squares by no more than this share. */
  readonly gain: number;
  /** Called after each pass, so that a signal can stop the search. */
  readonly poll?: () => void;
}

/** A fit, with the triangle of the linear problem for its next step. */
interface Linearized {
  readonly fit: ModalFit;
  readonly entries: Float64Array;
  /** What an undamped step would take off the sum of squares. */
  readonly promise: number;
}

/** These multiply the columns' norms, so they are the square roots of Marquardt's parameter. */
const DAMPING = { first: 1e-4, least: 1e-13, most: 30, up: 5, down: 3 };

/**
 * Moves the modes to the nearest least-squares optimum, by variable projection (Golub and Pereyra) with Kaufman's
 * Jacobian and Levenberg–Marquardt steps. The coefficients are always the best for the modes, so only those are searched.
 */
export function refine(problem: ModalProblem, modes: readonly Mode[], { passes, gain, poll }: Effort): ModalFit {
  const rounding = Number.EPSILON ** 2 * dot(problem.data.data, problem.data.data);
  let best = linearize(problem, modes);
  // A start that fits nearly exactly is near enough for full steps.
  const share = Number.EPSILON * Math.sqrt(best.fit.squares / rounding);
  let damping = clamp(1e3 * share || 0, DAMPING.least, DAMPING.first);
  for (let pass = 1; pass < passes && damping < DAMPING.most; pass++) {
    const { squares } = best.fit;
    if (!(best.promise > gain * squares + rounding / 100)) break;
    const trial = linearize(problem, stepFrom(problem, best, damping));
    poll?.();
    // The last steps are too small to show in the sum of squares, but the gradient still falls.
    const blur = 10 * Math.sqrt(rounding * squares);
    if (trial.fit.squares < squares || (trial.fit.squares < squares + blur && trial.promise < best.promise / 2)) {
      [best, damping] = [trial, Math.max(DAMPING.least, damping / DAMPING.down)];
    } else if (best.promise < blur) break;
    else damping *= DAMPING.up;
  }
  return best.fit;
}

/**
 * A step δ in a mode with coefficient c adds its derivative's columns with coefficient cδ. So every response's Jacobian
 * is the same small triangle, with its columns mixed by that response's coefficients.
 */
function linearize(problem: ModalProblem, modes: readonly Mode[]): Linearized {
  using scope = new Scope();
  const { fit, triangle } = project(scope, problem, modes, true);
  const width = widthOf(modes);
  const linear = triangle.pivots - width;
  const steps = new Triangle(scope, width, width + 1);
  const block = rowBlock(scope, width, width + 1);
  const { data, stride } = block;
  const { entries, columns } = triangle;
  fit.coefficients.forEach((coefficients, response) => {
    const terms = withCoefficients(modes, coefficients);
    for (let row = 0; row < width; row++) {
      const start = (linear + row) * columns + linear;
      let j = 0;
      for (const { mode, coefficient } of terms) {
        const first = entries[start + j];
        const second = mode.isReal ? 0 : entries[start + j + 1];
        data[j++ * stride + row] = first * coefficient.re + second * coefficient.im;
        if (!mode.isReal) data[j++ * stride + row] = second * coefficient.re - first * coefficient.im;
      }
      data[width * stride + row] = entries[start + width + response];
    }
    steps.fold(block);
  });
  return { fit, entries: steps.entries.slice(), promise: steps.squaresOf(width, 0, width) };
}

function stepFrom(problem: ModalProblem, { fit: { modes }, entries }: Linearized, damping: number): Mode[] {
  using scope = new Scope();
  const width = widthOf(modes);
  const damped = new Triangle(scope, width, width + 1);
  damped.entries.set(entries);
  damped.damp(damping);
  return withCoefficients(modes, damped.solve(width)).map(({ mode, coefficient }) => problem.move(mode, coefficient));
}
