// For sibling packages only. Nothing here is promised to stay.
export { searchLimit } from './periodogram/search-limit.js';
export { loadPoints, pointsOf, type Points } from './spread/points.js';
export { createFreeTransform, createModeTransform } from './transform/create-transform.js';
export { ModeTransform } from './transform/mode-transform.js';
export type { Transform } from './transform/transform.js';
export { suitableWindows, windowOf } from './window/choose-window.js';
export { correctionAt } from './window/window.js';
