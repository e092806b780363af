// For sibling packages only. Nothing here is promised to stay.
export { MOST_DECAYS } from './fitting/fit-decays.js';
export { RationalUpsampler } from './fitting/rational-upsampler.js';
export { heightsOf, joinArrays, type Terms } from './coneig/terms.js';
export { expand, type Quadrature } from './periodic/expansion.js';
export { truncate } from './periodic/truncate.js';
export { gaussNodes, type Mass } from './gaussians/gauss-nodes.js';
export { cauchyAsGaussians, greenAsGaussians, type GaussianTerm } from './gaussians/operator-kernels.js';
export { partOfStep, phiFunction } from './exponential/functions.js';
export { latticeFor, polesOf, residuesOf, type Lattice, type Sides } from './exponential/lattice.js';
export { readPhiOrder, readTimes, requireRange } from './exponential/rational-exp.js';
export { asComplex, complexVector, interleave, over, scaleOf, scaled, sum, times, unitOf } from './fitting/numbers.js';
