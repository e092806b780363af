import type { Demo } from './demo.js';

/** A demonstration is one file here and one entry in this list. Its file is loaded only when it runs. */
export const demos = new Map<string, () => Promise<{ demo: Demo }>>([
  ['phantom', () => import('./phantom.js')],
  ['burgers', () => import('./burgers.js')],
  ['poisson', () => import('./poisson.js')],
  ['hydrogen', () => import('./hydrogen.js')],
  ['molecule', () => import('./molecule.js')],
  ['waves', () => import('./waves.js')],
]);
