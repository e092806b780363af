// For the command line only. Nothing here is promised to stay.
export { bandwidthRules, findDegeneracy } from './density/bandwidth.js';
export { readSamples } from './density/samples.js';
