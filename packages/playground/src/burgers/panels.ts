import { at, counted, panel, svg, type Box } from '@offgrid/cli/internal';
import { clamp } from '@offgrid/core-wasm/internal';
import type { Frame } from './kind.js';

const [CURVE_COLOUR, POLE_COLOUR, PAST_COLOUR] = ['#1f5c99', '#d95f02', '#c5d3e0'];
/** Of the earlier curves, one in so many is drawn. */
const PAST_STEP = 6;

/** One frame of a run, with the axes magnified about its sharpest shock. */
export interface Moment {
  frames: readonly Frame[];
  index: number;
  viscosity: number;
  magnification: number;
}

export function plotBurgers(moment: Moment): string {
  const box = { top: 40, width: 490, height: 340 };
  return svg(1200, 440, [curvePanel({ ...box, left: 90 }, moment), polePanel({ ...box, left: 690 }, moment)]);
}

export function curvePanel(box: Box, moment: Moment): string {
  const { frames, index, magnification } = moment;
  // No later value lies outside the first ones.
  const [low, high] = [Math.min(...frames[0].onGrid), Math.max(...frames[0].onGrid)];
  const margin = 0.08 * (high - low);
  const range = visibleRange(moment);
  const { x, y, draw } = panel(box, { label: 'x', range }, { label: 'u', range: [low - margin, high + margin] });
  const line = ({ curve }: Frame, style: string): string => {
    const isSeen = (j: number): boolean => !(curve.x[j + 1] < range[0] || curve.x[j - 1] > range[1]);
    const points = [...curve.x.keys()].filter(isSeen).map((j) => at(x(curve.x[j]), y(curve.u[j])));
    return `<path d="M${points.join('L')}" ${style} stroke-linejoin="round"/>`;
  };
  const past = magnification > 1 ? [] : frames.slice(0, index).filter((_, k) => k % PAST_STEP === 0);
  return draw(`u at time ${frames[index].time.toFixed(2)}`, [
    ...past.map((frame) => line(frame, `stroke="${PAST_COLOUR}"`)),
    line(frames[index], `stroke="${CURVE_COLOUR}" stroke-width="2.5"`),
  ]);
}

export function polePanel(box: Box, moment: Moment): string {
  const { frames, index, viscosity } = moment;
  const range = visibleRange(moment);
  // A shock's nearest pole is a few viscosities from the real axis.
  const up = { label: 'Im x', range: [viscosity / 2, 2], isLogarithmic: true } as const;
  const { x, y, draw } = panel(box, { label: 'Re x', range }, up);
  const dots = (shown: readonly Frame[], style: string): string => {
    const poles = shown.flatMap((frame) => frame.poles).filter((pole) => pole.x >= range[0] && pole.x <= range[1]);
    return `<path d="${poles.map((pole) => `M${at(x(pole.x), y(pole.depth))}h0`).join('')}" ${style} stroke-linecap="round"/>`;
  };
  return draw(counted(frames[index].poles.length, 'pole'), [
    dots(frames.slice(0, index), `stroke="${PAST_COLOUR}" stroke-width="2.5"`),
    dots([frames[index]], `stroke="${POLE_COLOUR}" stroke-width="7"`),
  ]);
}

function visibleRange({ frames, index, magnification }: Moment): [number, number] {
  const [{ x } = { x: 0.5 }] = [...frames[index].poles].sort((a, b) => a.depth - b.depth);
  const width = 1 / magnification;
  const from = clamp(x - width / 2, 0, 1 - width);
  return [from, from + width];
}
