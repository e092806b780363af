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
export { isHdf5 } from './hdf5/hdf5-file.js';
export { NPY_MAGIC, readNpyHeader } from './npy/npy-header.js';
export { hasMagic } from './bytes/byte-source.js';
export { isTiff } from './tiff/directories.js';
export { isTouchstone } from './touchstone/read-touchstone.js';
export { isGdsii } from './gdsii/records.js';
