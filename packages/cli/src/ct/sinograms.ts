import { totalmem } from 'node:os';
import { OffgridError } from '@offgrid/core-wasm';
import { invalidArgument, realDTypeOf, requireFinite, type RealDType } from '@offgrid/core-wasm/internal';
import type { Scan } from '@offgrid/io';
import { minusLog, removeRings, type PhaseOptions } from '@offgrid/tomography';
import { phaseReach } from '@offgrid/tomography/internal';
import { flagOf } from '../frame/parse-arguments.js';
import type { Terminal } from '../frame/terminal.js';
import { Corrector, sliceOf, type RealArray } from './corrector.js';
import { readPhaseSlab } from './phase-slab.js';
import type { ReconstructFlags } from './reconstruct-flags.js';

const MEGABYTE = 2 ** 20;
/** A slab's size. It grows toward the second where rows are compressed or filtered together. */
const [USUAL_SLAB, LARGEST_SLAB] = [32 * MEGABYTE, 1024 * MEGABYTE];

/** A scan's rows as line integrals, ready to reconstruct. One slab of the file is in memory at a time. */
export class Sinograms {
  readonly corrector: Corrector;
  readonly dtype: RealDType;
  private readonly phase: PhaseOptions | undefined;
  private readonly slabRows: number;
  private loaded: { from: number; to: number; rowAt(index: number): RealArray } | undefined;

  constructor(
    readonly scan: Scan,
    private readonly flags: ReconstructFlags,
    terminal: Terminal,
  ) {
    const { paganin: deltaBeta, energy, distance, pixelSize } = flags;
    refuseStrayCorrections(scan, flags);
    this.corrector = new Corrector(scan, flags, terminal);
    this.dtype = realDTypeOf[flags.precision ?? (scan.stored.type === 'float64' ? 'double' : 'single')];
    this.phase = deltaBeta === undefined ? undefined : ({ deltaBeta, energy, distance, pixelSize } as PhaseOptions);

    const rowBytes = (scan.views + scan.flats + scan.darks) * scan.detectors * (this.dtype === 'float32' ? 4 : 8);
    const together = Math.max(scan.rowsPerBlock, this.phase ? 8 * phaseReach(this.phase) : 1);
    const wanted = Math.min(Math.max(USUAL_SLAB, together * rowBytes), LARGEST_SLAB, totalmem() / 4);
    this.slabRows = Math.max(1, Math.floor((flags.memory === undefined ? wanted : flags.memory * MEGABYTE) / rowBytes));
  }

  /** One row's sinogram. The rows after it, up to `end`, are read with it as far as there is room. */
  at(row: number, end: number): RealArray {
    if (!this.loaded || row < this.loaded.from || row >= this.loaded.to) {
      this.loaded = undefined;
      const to = Math.min(end, row + this.slabRows);
      this.loaded = { from: row, to, rowAt: this.load(row, to) };
    }
    const sinogram = this.loaded.rowAt(row - this.loaded.from);
    if (this.scan.values === 'line-integrals') this.requireFinite(sinogram, row);
    const { removeRings: isAsked, ringWidth: width } = this.flags;
    return isAsked || width !== undefined ? removeRings(sinogram, { width }) : sinogram;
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

  private load(from: number, to: number): (index: number) => RealArray {
    if (this.phase) {
      const transmission = readPhaseSlab(this, [from, to], this.phase);
      return (index) => minusLog(sliceOf(transmission, index));
    }
    const slab = this.scan.read(from, to, { dtype: this.dtype });
    if (this.scan.values === 'line-integrals') return (index) => sliceOf(slab.sinograms, index);
    return (index) => minusLog(this.corrector.transmissionOf(slab, index, { row: from, view: 0 }));
  }
}

function refuseStrayCorrections({ values }: Scan, flags: ReconstructFlags): void {
  const forCounts = ['flats', 'darks', 'margin'] as const;
  const beforeLog = ['removeZingers', 'zingerThreshold', 'paganin'] as const;
  const unusable = { counts: [], transmission: forCounts, 'line-integrals': [...forCounts, ...beforeLog] }[values];
  const stray = unusable.find((key) => flags[key] !== undefined);
  if (stray) throw invalidArgument(`${flagOf(stray)} does not apply to ${values.replace('-', ' ')}; see --values`);
}
