import { OffgridError } from '@offgrid/core-wasm';
import { invalidArgument, requireFinite, type RealDType } from '@offgrid/core-wasm/internal';
import type { Scan, Slab } from '@offgrid/io';
import { minusLog, removeRings, type PhaseOptions } from '@offgrid/tomography';
import type { Rows } from '../rows.js';
import { flagOf } from '../words.js';
import { Corrector, sliceOf, type RealArray } from './corrector.js';
import { readPhaseSlab } from './phase-slab.js';
import { dtypeFor, type Settings } from './settings.js';

export type SinogramAt = (row: number) => RealArray;

/** A scan's rows as line integrals, ready to reconstruct. */
export class Sinograms {
  readonly corrector: Corrector;
  readonly dtype: RealDType;
  readonly phase: PhaseOptions | undefined;

  constructor(
    readonly scan: Scan,
    private readonly settings: Settings,
  ) {
    const { paganin: deltaBeta, energy, distance, pixelSize } = settings;
    refuseStrayCorrections(scan, settings);
    this.corrector = new Corrector(scan, settings);
    this.dtype = dtypeFor(scan, settings);
    this.phase = deltaBeta === undefined ? undefined : ({ deltaBeta, energy, distance, pixelSize } as PhaseOptions);
  }

  /** Reads the rows, unless `slab` holds them already. Only Paganin's filter depends on which are loaded together. */
  load(rows: Rows, slab?: Slab): SinogramAt {
    const lineIntegralsAt = this.read(rows, slab);
    const { removeRings: isAsked, ringWidth: width } = this.settings;
    return (row) => {
      const sinogram = lineIntegralsAt(row - rows[0]);
      if (this.scan.values === 'line-integrals') this.requireFinite(sinogram, row);
      return isAsked || width !== undefined ? removeRings(sinogram, { width }) : sinogram;
    };
  }

  /** Counts and transmission are mended as they are corrected. Line integrals are not. */
  private requireFinite(sinogram: RealArray, row: number): void {
    try {
      requireFinite(sinogram, 'sinogram');
    } catch (cause) {
      const where = this.scan.rows > 1 ? `in row ${row}, ` : '';
      throw new OffgridError('bad-file', where + (cause as Error).message, { cause });
    }
  }

  private read([from, to]: Rows, given: Slab | undefined): (index: number) => RealArray {
    if (this.phase) {
      const transmission = readPhaseSlab(this, [from, to], this.phase);
      return (index) => minusLog(sliceOf(transmission, index));
    }
    const slab = given ?? this.scan.read(from, to, { dtype: this.dtype });
    if (this.scan.values === 'line-integrals') return (index) => sliceOf(slab.sinograms, index);
    return (index) => minusLog(this.corrector.transmissionOf(slab, index, { row: from, view: 0 }));
  }
}

function refuseStrayCorrections({ values }: Scan, settings: Settings): void {
  const forCounts = ['flats', 'darks', 'margin'] as const;
  const beforeLog = ['removeZingers', 'zingerThreshold', 'paganin'] as const;
  const unusable = { counts: [], transmission: forCounts, 'line-integrals': [...forCounts, ...beforeLog] }[values];
  const stray = unusable.find((key) => settings[key] !== undefined);
  if (stray) throw invalidArgument(`${flagOf(stray)} does not apply to ${values.replace('-', ' ')}; see --values`);
}
