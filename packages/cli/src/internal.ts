// For the playground only: the choices and pictures that it shares with the commands. Nothing here may need Node, and
// nothing is promised to stay.
export { counted, rounded } from './frame/format.js';
export type { Notes } from './frame/terminal.js';
export { DECADES, bandLimitedImage, diffractionPattern, inDecades } from './mask/pictures.js';
export { describePeak, warnOfDoubts } from './periodogram/findings.js';
export { guessColumns, readLightCurve, type LightCurve } from './periodogram/light-curve.js';
export { checkPeriods, periodRange, type PeriodRange } from './periodogram/period-range.js';
export { fitAt, foldedPanel, phaseOf, plotPeriodogram, spectrumPanel } from './periodogram/plot-periodogram.js';
export type { Fold } from './periodogram/plot-periodogram.js';
export { spectrumCsv } from './periodogram/spectrum-csv.js';
export { at, panel, svg, text, type Box } from './plot/panel.js';
export { numericColumns } from './tables/choose-columns.js';
