// For sibling packages only. Nothing here is promised to stay.
export { MOST_FREQUENCIES } from './periodogram/frequency-grid.js';
export { normalizationNames } from './periodogram/normalization.js';
export { searchLimit } from './periodogram/search-limit.js';
export { batchOf, resultOfBatch, type Call } from './batch.js';
export { modesOf, readCoordinates, readModes } from './problem.js';
export { exactScale, extentOf } from './spread/grid-layout.js';
export {
  isWithinOneTurn,
  loadPoints,
  pointsOf,
  withinOneTurn,
  type Coordinates,
  type Points,
} from './spread/points.js';
export { sortPoints } from './spread/sort-points.js';
export { Spreader, type Lift } from './spread/spreader.js';
export { sampleIndices, surveyPoints } from './spread/survey.js';
export { chooseGrid, type Priced } from './transform/choose-grid.js';
export { fftCost, spreadingCost } from './transform/cost-model.js';
export { createFreeTransform, createModeTransform } from './transform/create-transform.js';
export { ModeTransform, RADIANS, centredModes, type AngleMap } from './transform/mode-transform.js';
export type { Transform } from './transform/transform.js';
export { suitableWindows, windowOf } from './window/choose-window.js';
export { leastSquares } from './window/least-squares.js';
export { correctionAt, designWindow, type WaveFit, type Window, type WindowShape } from './window/window.js';
