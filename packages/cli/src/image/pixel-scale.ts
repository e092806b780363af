import { largestMagnitude } from '@offgrid/core-wasm/internal';
import { badFile } from '@offgrid/io/internal';
import { rounded } from '../frame/format.js';
import { positiveNumber } from '../frame/parsers.js';
import { UsageError } from '../frame/usage-error.js';
import type { FourierSamples } from './fourier-samples.js';

export const kUnits = ['radians', 'cycles', 'fov'] as const;
type KUnit = (typeof kUnits)[number];

/** A pixel or a field of view, in the reciprocal of k's unit. One that came with a unit of angle is in radians. */
export interface Extent {
  value: number;
  isAngle: boolean;
}

export interface ScaleFlags {
  size: number;
  kUnit?: KUnit;
  pixelSize?: Extent;
  fov?: Extent;
}

export interface PixelScale {
  /** What turns the table's k into radians per pixel. */
  radiansPerUnit: number;
  /** In the reciprocal of k's unit, which is radians for wavelengths; 1 where k is given for each pixel. */
  pixelSize: number;
  statement: string;
}

/** A reach within this factor of a unit's limit names that unit. Spokes that run out to the corners go √2 times as far. */
const NEAR_NYQUIST = 1.45;
const ARCSECOND = Math.PI / 180 / 3600;
const angleUnits = {
  rad: 1,
  deg: 3600 * ARCSECOND,
  arcmin: 60 * ARCSECOND,
  arcsec: ARCSECOND,
  mas: 1e-3 * ARCSECOND,
  uas: 1e-6 * ARCSECOND,
};
const prefixes: Record<string, number | undefined> = { k: 1e3, M: 1e6, G: 1e9 };
const descriptions = { radians: 'radians per pixel', cycles: 'cycles per pixel', fov: 'cycles per field of view' };

export function parseExtent(text: string): Extent {
  const spelt = text.replace(/[µμ]/, 'u');
  const [unit, radians] = Object.entries(angleUnits).find(([name]) => spelt.endsWith(name)) ?? ['', 1];
  try {
    return { value: positiveNumber(spelt.slice(0, spelt.length - unit.length)) * radians, isAngle: unit !== '' };
  } catch {
    throw new UsageError(`expected a number above 0, alone or followed by ${Object.keys(angleUnits).join(', ')}`);
  }
}

export function checkScaleFlags({ kUnit, pixelSize, fov }: ScaleFlags): void {
  if (pixelSize && fov) throw new UsageError('give --pixel-size or --fov, not both');
  if (kUnit === 'fov' && (pixelSize ?? fov)) throw new UsageError('--k-unit fov leaves no pixel size to set');
}

/** From the flags, or else from the unit in the header, or else from how far k reaches. */
export function pixelScale(samples: FourierSamples, flags: ScaleFlags): PixelScale {
  const { size, fov } = flags;
  const pixel = fov ? { ...fov, value: fov.value / size } : flags.pixelSize;
  if (pixel) return physical(samples, pixel, flags.kUnit, '');
  const perPixel = (unit: KUnit, reason: string): PixelScale => ({
    radiansPerUnit: Math.PI / nyquistIn(unit, size),
    pixelSize: 1,
    statement: `k is in ${descriptions[unit]}${reason}`,
  });
  if (flags.kUnit) return perPixel(flags.kUnit, '');
  const stated = unitInHeader(samples.kUnit);
  if (stated) return perPixel(stated, ', as the header says');

  const reach = Math.max(largestMagnitude(samples.kx), largestMagnitude(samples.ky));
  if (reach === 0) throw badFile('every k is 0, so the samples hold no image; check the columns');
  const misfit = (unit: KUnit): number => Math.abs(Math.log(reach / nyquistIn(unit, size)));
  const nearest = kUnits.reduce((a, b) => (misfit(b) < misfit(a) ? b : a));
  if (!samples.isTelescope && misfit(nearest) < Math.log(NEAR_NYQUIST)) {
    return perPixel(nearest, `, since it reaches ${rounded(reach, 4)}; --k-unit or --pixel-size sets that`);
  }
  // A beam is best seen across a few pixels.
  const finest = samples.isTelescope ? 4 : 2;
  const value = cyclesPerUnit(samples, undefined) ** -1 / (finest * reach);
  const reason = `, so that the finest wave spans ${finest} pixels; --pixel-size, --fov or --k-unit sets that`;
  return physical(samples, { value, isAngle: samples.isTelescope }, undefined, reason);
}

function nyquistIn(unit: KUnit, size: number): number {
  return { radians: Math.PI, cycles: 0.5, fov: size / 2 }[unit];
}

function unitInHeader(unit: string): KUnit | undefined {
  if (/fov/i.test(unit)) return 'fov';
  if (!/px|pixel/i.test(unit)) return undefined;
  return /rad/i.test(unit) ? 'radians' : 'cycles';
}

function cyclesPerUnit({ kUnit, isTelescope }: FourierSamples, flag: KUnit | undefined): number {
  if (flag ? flag === 'radians' : /^rad/i.test(kUnit)) return 1 / (2 * Math.PI);
  return isTelescope ? (prefixes[kUnit[0]] ?? 1) : 1;
}

function physical(samples: FourierSamples, pixel: Extent, flag: KUnit | undefined, reason: string): PixelScale {
  const cycles = cyclesPerUnit(samples, flag);
  const isAngle = pixel.isAngle || samples.isTelescope;
  const [name, radians] = Object.entries(angleUnits).find(([, size]) => size <= pixel.value) ?? ['uas', angleUnits.uas];
  const unit = samples.kUnit || (isAngle ? 'wavelengths' : `${cycles < 1 ? 'radians' : 'cycles'} per unit of length`);
  const width = isAngle ? `${rounded(pixel.value / radians)} ${name}` : rounded(pixel.value);
  return {
    radiansPerUnit: 2 * Math.PI * cycles * pixel.value,
    pixelSize: pixel.value,
    statement: `k is in ${unit}, and a pixel is ${width} wide${reason}`,
  };
}
