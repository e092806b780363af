// For the command line only. Nothing here is promised to stay.
export { looksLikeFullTurn } from './center/looks-like-full-turn.js';
export { filterNames } from './filter/filters.js';
export { methodNames } from './methods/settings.js';
export { rmsDifference } from './phantom/rms-difference.js';
export { phaseReach } from './prepare/retrieve-phase.js';
export { toTransmission } from './prepare/to-transmission.js';
export { attenuatedMethodNames } from './spect/attenuated/reconstruct-attenuated.js';
export { postFilterNames } from './spect/post-filter.js';
export { refuseHounsfield } from './spect/read-attenuation.js';
export { resampleAxis } from './spect/resample-axis.js';
