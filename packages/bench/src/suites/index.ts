import type { Suite } from '../suite.js';
import { fftSuite } from './fft.js';

/** In the order of the page. */
export const suites: readonly Suite[] = [fftSuite];
