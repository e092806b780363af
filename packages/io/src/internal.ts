// For the command line only. Nothing here is promised to stay.
export { badFile } from './bad-file.js';
export { bytesOf } from './bytes/join-bytes.js';
export { encodeNpyHeader } from './npy/encode-npy.js';
export { greyRange } from './png/grey-range.js';
export { encodeTiffHeader } from './tiff/encode-tiff.js';
export { describeColumn } from './table/table.js';
export { guessAngleUnit, unitNamedBy } from './scan/angle-unit.js';
export { axesOf } from './scan/choose-layout.js';
export { angleUnits, layouts, valueKinds } from './scan/scan.js';
