/** The numbers of the fields that we read or write, from TIFF 6.0. */
export const TAG = {
  subfileType: 254,
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  description: 270,
  stripOffsets: 273,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  planarConfiguration: 284,
  predictor: 317,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileByteCounts: 325,
  sampleFormat: 339,
} as const;

/** The types of a field's values. */
export const FIELD = { byte: 1, ascii: 2, short: 3, long: 4, long8: 16 } as const;

/** The sizes in bytes that tell classic TIFF from BigTIFF: of an offset, a directory's count, and one entry. */
export const LAYOUT = {
  classic: { version: 42, offset: 4, count: 2, entry: 12 },
  big: { version: 43, offset: 8, count: 8, entry: 20 },
} as const;
