import type { Manifest } from './manifest.js';

/**
 * The files that make a folder of chunks an OME-Zarr 0.4 image on Zarr 2, which more programs read than any later
 * version. They are in the order of writing: a reader finds the group only once the rest is there.
 */
export function zarrMetadata({ rows, shape, dtype, settings }: Manifest): Record<string, unknown> {
  const { pixelSize = 1, method, paganin } = settings;
  const ofAxes = <T>(list: T[]): T[] => list.slice(-shape.length);
  const step = method === 'rational' ? pixelSize / 2 : pixelSize;
  // Only Paganin's filter fixes the unit of the pixel size.
  const axes = ofAxes(['z', 'y', 'x']).map((name) => ({ name, type: 'space', unit: paganin && 'meter' }));
  const coordinateTransformations = [
    { type: 'scale', scale: ofAxes([pixelSize, step, step]) },
    { type: 'translation', translation: ofAxes([rows[0] * pixelSize, 0, 0]) },
  ];
  return {
    '0/.zarray': {
      zarr_format: 2,
      shape,
      chunks: ofAxes([1, ...shape.slice(-2)]),
      dtype: dtype === 'float32' ? '<f4' : '<f8',
      compressor: null,
      filters: null,
      // A chunk that is lost later must not read as empty space.
      fill_value: 'NaN',
      order: 'C',
      dimension_separator: '/',
    },
    '.zattrs': {
      multiscales: [
        { version: '0.4', name: 'attenuation', axes, datasets: [{ path: '0', coordinateTransformations }] },
      ],
    },
    '.zgroup': { zarr_format: 2 },
  };
}
