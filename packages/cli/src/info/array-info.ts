import type { ByteSource } from '@offgrid/io';
import { readNpyHeader } from '@offgrid/io/internal';
import type { Report } from '../frame/command.js';

/** Describes an NPY file, unless it could be a scan. */
export function arrayInfo(file: ByteSource): Report | undefined {
  const { shape, type: partType, isComplex } = readNpyHeader(file);
  if (!isComplex && (shape.length === 2 || shape.length === 3) && !shape.includes(0)) return undefined;
  const type = isComplex ? partType.replace(/\D+(\d+)/, (_, bits) => `complex${2 * bits}`) : partType;
  return { json: { kind: 'array', format: 'NPY', shape, type }, lines: [`NPY: ${shape.join(' × ') || 1} ${type}`] };
}
