import { describePeak, foldedPanel, plotPeriodogram, rounded, spectrumCsv, spectrumPanel } from '@offgrid/cli/internal';
import type { Periodogram } from '@offgrid/nufft';
import { buttonRow, field, menu, optionalNumber, optionalText, orAutomatic, slider } from '../ui/controls.js';
import type { Choice, Store } from '../ui/controls.js';
import { button, element } from '../ui/element.js';
import { plot } from '../ui/plot.js';
import type { Tab, View } from '../ui/tab.js';
import { foldedCsv } from './folded-csv.js';
import type { LightCurveKind } from './kind.js';

type Settings = LightCurveKind['settings'];

const delimiters = [
  [',', 'comma'],
  [';', 'semicolon'],
  ['\t', 'tab'],
  ['|', 'bar'],
  [' ', 'spaces'],
] as const;
const decimals = [
  ['.', 'point'],
  [',', 'comma'],
] as const;

export const lightCurveTab: Tab<LightCurveKind> = {
  job: 'light-curve',
  title: 'Light curve',
  lead: 'The period of a star, from unevenly spaced times. Fold it at another peak to see an alias.',
  files: {
    button: 'Open a table',
    formats: 'CSV or other text, with times, values and perhaps errors',
    names: /\.(csv|tsv|dat|txt|mjd)$/i,
    reading: (store) => [
      menu('Delimiter', field(store, 'delimiter'), orAutomatic(delimiters)),
      menu('Decimal mark', field(store, 'decimal'), orAutomatic(decimals)),
      optionalText('Encoding', field(store, 'encoding')),
    ],
  },
  createView,
};

function createView(store: Store<Settings>): View<LightCurveKind> {
  const [spectrum, folded] = [plot('The power against the period'), plot('The values against the phase')];
  const peaks = peakTable((foldPeriod) => store.change({ foldPeriod }));
  let period = NaN;
  // A new search has a new best period.
  const search: Store<Settings> = { ...store, change: (change) => store.change({ ...change, foldPeriod: undefined }) };
  const scale = (factor: number) => () => {
    const foldPeriod = factor * (store.get().foldPeriod ?? period);
    if (foldPeriod > 0) store.change({ foldPeriod });
  };

  return {
    figures: [spectrum.element, folded.element, peaks.element],
    controls({ columns }) {
      const choices = columns.map(({ number, name }): Choice<number> => [number, name || `column ${number}`]);
      return [
        menu('Times', field(search, 'time'), choices),
        menu('Values', field(search, 'value'), choices),
        menu('Errors', field(search, 'error'), [[0, 'none'], ...choices]),
        optionalNumber('Shortest period', field(search, 'minPeriod'), 'automatic'),
        optionalNumber('Longest period', field(search, 'maxPeriod'), 'automatic'),
        slider('Harmonics', field(search, 'harmonics'), { min: 1, max: 10, step: 1 }),
        optionalNumber('Fold at', field(store, 'foldPeriod'), 'the best peak'),
        buttonRow(button('Halve it', scale(0.5)), button('Double it', scale(2))),
      ];
    },
    show({ curve, periodogram, fold }) {
      period = 1 / fold.bestFrequency;
      spectrum.show((box) => spectrumPanel(box, 'Periodogram', curve, periodogram, 'power'));
      folded.show((box) => foldedPanel(box, curve, fold));
      peaks.show(periodogram, period);
      const [best] = periodogram.peaks;
      return [
        ['Best period', `${rounded(best.period, 9)} ${curve.timeUnit}`.trim()],
        ['Power', rounded(best.power)],
        ['Points', String(curve.times.length)],
        ['Frequencies', periodogram.frequency.length.toLocaleString('en')],
      ];
    },
    saves: [
      {
        label: 'SVG',
        ending: 'periodogram.svg',
        contents: ({ name, curve, periodogram, fold }) => [plotPeriodogram(name, curve, periodogram, 'power', fold)],
      },
      { label: 'Spectrum CSV', ending: 'spectrum.csv', contents: ({ periodogram }) => spectrumCsv(periodogram) },
      { label: 'Folded CSV', ending: 'folded.csv', contents: foldedCsv },
    ],
  };
}

/** The highest peaks, each a button that folds the curve there. */
function peakTable(fold: (period: number) => void): {
  element: HTMLElement;
  show(periodogram: Periodogram, foldPeriod: number): void;
} {
  const body = element('tbody');
  const names = ['Period', 'Power', 'False alarm'].map((name) => element('th', { scope: 'col' }, name));
  return {
    element: element('table', { 'aria-label': 'Peaks' }, element('thead', {}, element('tr', {}, ...names)), body),
    show({ peaks }, foldPeriod) {
      const focused = [...body.rows].findIndex((row) => row.contains(document.activeElement));
      const rows = peaks.map((peak) => {
        const [period, ...rest] = describePeak(peak);
        const isFolded = Math.abs(peak.period / foldPeriod - 1) < 1e-12;
        const attributes = { 'aria-pressed': String(isFolded), 'aria-label': `Fold at ${period}` };
        const cells = [button(period, () => fold(peak.period), attributes), ...rest];
        return element('tr', {}, ...cells.map((cell) => element('td', {}, cell)));
      });
      body.replaceChildren(...rows);
      rows[focused]?.querySelector('button')?.focus();
    },
  };
}
