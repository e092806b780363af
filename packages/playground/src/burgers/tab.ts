import { field, menu, plainly, slider, steps, type Choice, type Control, type Store } from '../ui/controls.js';
import { button, element } from '../ui/element.js';
import { plot } from '../ui/plot.js';
import type { Tab, View } from '../ui/tab.js';
import { polesCsv, valuesCsv } from './csv.js';
import { LAST, RATE, type Burgers } from './kind.js';
import { curvePanel, plotBurgers, polePanel, type Moment } from './panels.js';
import { startNames } from './starts.js';

/** Milliseconds for which a frame is shown. */
const FRAME = 70;

const powers = (values: number[]): Choice<number>[] => values.map((value) => [value, value.toExponential()]);
const magnifications = [1, 3, 10, 30, 100, 300, 1000, 3000, 10_000].map((factor): Choice<number> => [
  factor,
  `${factor} ×`,
]);

export const burgersTab: Tab<Burgers> = {
  job: 'burgers',
  title: 'Burgers',
  lead: 'A wave steepens into a shock. The solution is a few poles in the complex plane, which dive toward the real axis as it forms.',
  createView,
};

function createView(store: Store<Burgers['settings']>): View<Burgers> {
  const [curve, poles] = [plot('The solution against x'), plot('The poles of the solution')];
  let result: Burgers['result'] | undefined;
  // The time that is asked for may lie ahead of the solver. The latest frame is then shown.
  let [wanted, magnification] = [LAST, 1];
  let timer: ReturnType<typeof setInterval> | undefined;

  const momentOf = ({ frames, viscosity }: Burgers['result']): Moment => ({
    frames,
    viscosity,
    magnification,
    index: Math.min(wanted, frames.length - 1),
  });
  const draw = (): void => {
    for (const control of viewControls) control.update();
    if (!result) return;
    const moment = momentOf(result);
    curve.show((box) => curvePanel(box, moment));
    poles.show((box) => polePanel(box, moment));
  };
  const pause = (): void => {
    clearInterval(timer);
    timer = undefined;
    draw();
  };
  const play = (): void => {
    if (wanted >= LAST) wanted = 0;
    timer = setInterval(() => {
      if (wanted + 1 >= (result?.frames.length ?? 0)) return;
      if (++wanted < LAST) draw();
      else pause();
    }, FRAME);
    draw();
  };

  const toggle = button('Play', () => (timer ? pause() : play()), { class: 'primary' });
  const setTime = (time: number): void => {
    wanted = Math.round(time * RATE);
    pause();
  };
  const setMagnification = (factor: number): void => {
    magnification = factor;
    draw();
  };
  const viewControls: Control[] = [
    {
      element: element('div', { class: 'buttons' }, toggle),
      update: () => void (toggle.textContent = timer ? 'Pause' : 'Play'),
    },
    slider('Time', { get: () => wanted / RATE, set: setTime }, { min: 0, max: LAST / RATE, step: 1 / RATE }),
    steps('Magnify the shock', { get: () => magnification, set: setMagnification }, magnifications),
  ];

  return {
    figures: [curve.element, poles.element],
    controls: () => [
      ...viewControls,
      menu('Shocks', field(store, 'start'), plainly(startNames)),
      steps('Viscosity', field(store, 'viscosity'), powers([1e-1, 1e-2, 1e-3, 1e-4, 1e-5])),
      steps('Tolerance', field(store, 'tolerance'), powers([1e-3, 1e-6, 1e-9])),
    ],
    show(latest) {
      const isFirst = !result;
      result = latest;
      if (isFirst && !matchMedia('(prefers-reduced-motion: reduce)').matches) play();
      else draw();
      const all = latest.frames.flatMap((frame) => frame.poles);
      return [
        ['Solved to time', latest.frames[latest.frames.length - 1].time.toFixed(2)],
        ['Most poles', String(Math.max(...latest.frames.map((frame) => frame.poles.length)))],
        ['Nearest to the axis', Math.min(...all.map((pole) => pole.depth)).toExponential(1)],
      ];
    },
    saves: [
      { label: 'SVG', ending: 'burgers.svg', contents: (saved) => [plotBurgers(momentOf(saved))] },
      { label: 'Values CSV', ending: 'values.csv', contents: valuesCsv },
      { label: 'Poles CSV', ending: 'poles.csv', contents: polesCsv },
    ],
  };
}
