import { OffgridError } from '@offgrid/core-wasm';
import { invalidArgument, type Progress } from '@offgrid/core-wasm/internal';
import { Panel } from './panel.js';
import type { CheckedPiece } from './pieces.js';

/** The halvings that a call may make, in all and of one panel. */
const MOST_SPLITS = 100_000;
const DEEPEST = 400;
/** No first panel is wider, so that a narrow bump is not missed. */
const WIDEST = 1 / 16;
/** The share of the whole integral that a panel may miss where doubles are too coarse to halve it. */
const ROUNDING = 1e-14;
export const PANELS_PER_REPORT = 4096;

/** Cuts a piece at the given points, which ascend and lie inside it, and then evenly into panels no wider than `widest`. */
export function firstPanels(piece: CheckedPiece, widest: number, cuts: readonly number[] = []): Panel[] {
  const { from, to, leftPower, rightPower } = piece;
  const ends = [from, ...cuts, to];
  const least = leftPower !== 0 && rightPower !== 0 && cuts.length === 0 ? 2 : 1;
  return ends.slice(1).flatMap((high, i) => {
    const low = ends[i];
    const count = Math.max(least, Math.ceil((high - low) / Math.min(widest, WIDEST)));
    const at = (k: number): number => (k === count ? high : low + ((high - low) * k) / count);
    return Array.from({ length: count }, (_, k) => new Panel(piece, at(k), at(k + 1))).filter((p) => p.low < p.high);
  });
}

/** Halves panels until none errs by more than `tolerance` times the integral of the function's size. */
export function refinePanels(panels: readonly Panel[], tolerance: number, report: Progress): Panel[] {
  const measured = (panel: Panel): { panel: Panel; mass: number; error: number } => ({ panel, ...panel.measure() });
  let open = panels.map((panel, index) => {
    if (index % PANELS_PER_REPORT === 0) report(index / panels.length);
    return measured(panel);
  });
  const done: Panel[] = [];
  let [doneMass, splits] = [0, 0];
  for (let depth = 0; open.length > 0; depth++) {
    const total = open.reduce((sum, { mass }) => sum + mass, doneMass);
    if (!Number.isFinite(total)) throw invalidArgument('the values of the pieces overflow; scale them down');
    open = open.flatMap(({ panel, mass, error }) => {
      const halves = error <= tolerance * total ? undefined : panel.halves();
      if (halves) {
        if (depth === DEEPEST || ++splits > MOST_SPLITS) throw notResolved(panel);
        return halves.map(measured);
      }
      if (error > Math.max(tolerance, ROUNDING) * total) throw notResolved(panel);
      done.push(panel);
      doneMass += mass;
      return [];
    });
    report(1);
  }
  return done;
}

function notResolved({ piece, low }: Panel): OffgridError {
  return new OffgridError(
    'not-converged',
    `${piece.name}.f is not smooth enough near x = ${low} for this tolerance; end a piece at a singularity ` +
      'and give its power as leftPower or rightPower, or raise the tolerance if f is noisy',
  );
}
