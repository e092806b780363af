// For sibling packages only. Nothing here is promised to stay.
export { RationalUpsampler } from './fitting/rational-upsampler.js';
export { heightsOf, type Terms } from './coneig/terms.js';
export { expand, type Quadrature } from './periodic/expansion.js';
export { truncate } from './periodic/truncate.js';
