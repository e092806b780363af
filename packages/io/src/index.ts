export { OffgridError, complex, useThreads } from '@offgrid/core-wasm';
export type { Complex, DType, ErrorCode, Input, NDArray } from '@offgrid/core-wasm';
export type { ByteSource } from './bytes/byte-source.js';
export { encodeNpy } from './npy/encode-npy.js';
export { readNpy } from './npy/read-npy.js';
export { encodePng, type PngOptions } from './png/encode-png.js';
export { encodeTiff } from './tiff/encode-tiff.js';
export { readTable, type TableOptions } from './table/read-table.js';
export type { ColumnChoice, Table, TableColumn, TableValues } from './table/table.js';
