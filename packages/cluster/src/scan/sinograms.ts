import { OffgridError } from '@offgrid/core-wasm';
import { invalidArgument, requireFinite, type RealDType } from '@offgrid/core-wasm/internal';
import type { Scan, Slab } from '@offgrid/io';
import { minusLog, removeRings, type PhaseOptions } from '@offgrid/tomography';
import { buffersOf, release } from '../buffers.js';
import type { Rows } from '../rows.js';
import { flagOf } from '../words.js';
import { Corrector, sliceOf, type RealArray } from './corrector.js';
import { readPhaseSlab } from './phase-slab.js';
import { dtypeFor, type Settings } from './settings.js';

/** Rows in memory. A sinogram may be a view of them, so it lasts only until they are disposed. */
export interface LoadedRows extends Disposable {
  sinogramAt(row: number): RealArray;
}

interface HeldRows {
  buffers: ArrayBufferLike[];
  lineIntegralsAt(index: number): RealArray;
}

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
  load(rows: Rows, slab?: Slab): LoadedRows {
    const { buffers, lineIntegralsAt } = this.read(rows, slab);
    const { removeRings: isAsked, ringWidth: width } = this.settings;
    const sinogramAt = (row: number): RealArray => {
      const sinogram = lineIntegralsAt(row - rows[0]);
      if (this.scan.values === 'line-integrals') this.requireFinite(sinogram, row);
      return isAsked || width !== undefined ? removeRings(sinogram, { width }) : sinogram;
    };
    return { sinogramAt, [Symbol.dispose]: () => release(buffers) };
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

  private read([from, to]: Rows, given: Slab | undefined): HeldRows {
    if (this.phase) {
      const transmission = readPhaseSlab(this, [from, to], this.phase);
      return {
        buffers: [transmission.data.buffer],
        lineIntegralsAt: (index) => minusLog(sliceOf(transmission, index)),
      };
    }
    const slab = given ?? this.scan.read(from, to, { dtype: this.dtype });
    const lineIntegralsAt = (index: number): RealArray =>
      this.scan.values === 'line-integrals'
        ? sliceOf(slab.sinograms, index)
        : minusLog(this.corrector.transmissionOf(slab, index, { row: from, view: 0 }));
    return { buffers: buffersOf(slab), lineIntegralsAt };
  }
}

function refuseStrayCorrections({ values }: Scan, settings: Settings): void {
  const forCounts = ['flats', 'darks', 'margin'] as const;
  const beforeLog = ['removeZingers', 'zingerThreshold', 'paganin'] as const;
  const unusable = { counts: [], transmission: forCounts, 'line-integrals': [...forCounts, ...beforeLog] }[values];
  const stray = unusable.find((key) => settings[key] !== undefined);
  if (stray) throw invalidArgument(`${flagOf(stray)} does not apply to ${values.replace('-', ' ')}; see --values`);
}
