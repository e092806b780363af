import { complex, type NDArray } from '@offgrid/core-wasm';
import type { Table, TableColumn } from '@offgrid/io';
import { badFile } from '@offgrid/io/internal';
import type { Terminal } from '../frame/terminal.js';
import { askForColumns, hasNames, namedColumns, numericColumns, readColumns } from '../tables/choose-columns.js';

export interface FourierSamples {
  kx: Float64Array;
  ky: Float64Array;
  values: NDArray;
  /** As the table gives it. It may be empty. */
  kUnit: string;
  /** Whether they are an interferometer's visibilities: u and v, in wavelengths. */
  isTelescope: boolean;
  skipped: number;
}

export interface SampleFlags {
  columns?: string[];
  polar?: true;
  phaseUnit?: 'degrees' | 'radians';
}

const PATTERN = 'KX,KY,RE,IM (with --polar if the last two are amplitude and phase)';
const names = {
  kx: ['kx', 'u', 'uu', 'ucoord', 'fx', 'qx', 'k1', 'x'],
  ky: ['ky', 'v', 'vv', 'vcoord', 'fy', 'qy', 'k2', 'y'],
  re: ['re', 'real', /^(?:vis|data|value)?(?:re|real)(?:part|vis)?$/],
  im: ['im', 'imag', /^(?:vis|data|value)?(?:im|imag|imaginary)(?:part|vis)?$/],
  amplitude: ['amplitude', 'amp', 'iamp', 'visamp', 'abs', 'magnitude', 'mag', 'modulus'],
  phase: ['phase', 'iphase', 'visphi', 'pha', 'phi', 'arg', 'angle', /^phase(?:deg|degrees|rad|radians)$/],
};

export function readFourierSamples(table: Table, flags: SampleFlags, terminal: Terminal): FourierSamples {
  const columns = flags.columns ? namedColumns(table, flags.columns) : usualColumns(table, flags.polar);
  const isPhase = /phase|^(?:visphi|pha|phi|arg|angle)$/i.test(columns[3].name);
  const isPolar = flags.polar ?? (isPhase || flags.phaseUnit !== undefined);
  const roles = ['kx', 'ky', ...(isPolar ? ['amplitude', 'phase'] : ['real part', 'imaginary part'])];
  const { values, skipped } = readColumns(table, columns, roles, terminal);
  const [kx, ky, first, second] = values;
  const { name, unit } = columns[0];
  const isTelescope = /lambda|λ|wavelength/i.test(unit) || /^(?:uu|ucoord)$/i.test(name);
  const samples = { kx, ky, kUnit: unit, isTelescope, skipped: skipped.length };
  if (!isPolar) {
    if (!hasNames(table) && first.length >= 20 && first.every((x) => x >= 0) && second.some((x) => x < 0)) {
      terminal.warn('the third column is never negative; if the last two are amplitude and phase, give --polar');
    }
    return { ...samples, values: complex(first, second) };
  }
  const phaseUnit = flags.phaseUnit ?? phaseUnitOf(columns[3], second, terminal);
  const radians = phaseUnit === 'degrees' ? Math.PI / 180 : 1;
  const part = (wave: (angle: number) => number): Float64Array =>
    first.map((size, j) => size * wave(second[j] * radians));
  return { ...samples, values: complex(part(Math.cos), part(Math.sin)) };
}

function usualColumns(table: Table, wantsPolar: boolean = false): TableColumn[] {
  const numeric = numericColumns(table);
  if (numeric.length < 4) {
    throw badFile(`an image needs four columns of numbers, kx, ky, re and im, but the table has ${numeric.length}`);
  }
  const pair = (a: keyof typeof names, b: keyof typeof names): TableColumn[] =>
    [table.find(names[a]), table.find(names[b])].filter((column) => column !== undefined);
  const k = pair('kx', 'ky');
  const parts = wantsPolar ? [] : pair('re', 'im');
  const values = parts.length === 2 ? parts : pair('amplitude', 'phase');
  if (k.length === 2 && values.length === 2) return [...k, ...values];
  if (!hasNames(table) && numeric.length === 4) return numeric;
  throw askForColumns(table, `it is unclear which columns hold ${k.length < 2 ? 'kx and ky' : 'the values'}`, PATTERN);
}

function phaseUnitOf({ name, unit }: TableColumn, phases: Float64Array, terminal: Terminal): 'degrees' | 'radians' {
  if (/deg|°/i.test(name + unit) || unit === 'd') return 'degrees';
  if (/rad/i.test(name + unit)) return 'radians';
  const isWide = phases.some((phase) => Math.abs(phase) > 2.01 * Math.PI);
  const found = isWide ? 'degrees' : 'radians';
  terminal.note(
    `the phases ${isWide ? 'go beyond' : 'stay within'} 2π, so they are taken as ${found}; --phase-unit sets that`,
  );
  return found;
}
