import {
  REAL_BYTES,
  Scope,
  clear,
  combine,
  kernels,
  multiplyComplex,
  nextFastLength,
  requireMemory,
  rowTasks,
  tabulate,
  tabulatePolar,
  transformAxis,
  type Precision,
  type Reals,
} from '@offgrid/core-wasm/internal';
import { modulate, type Modulation, type Rows } from './modulate.js';

type Table = 'halfSteps' | 'origins' | 'secants' | 'cosines' | 'ramp' | 'chirps' | 'filters';

/**
 * The fast slant stack of Bal and Moireau (2004), between arrays in the module, in two stages with their transposes.
 *
 * An n × n image has `spectra`: for each of two fans and each frequency ωₖ = 2π (k + ½) / 2n, k < n, the sums
 * Σ F exp(iωₖ (j ± u s)) at the n slopes s = 2l / n. Here j counts across the fan's lines and u along them, from the
 * middle pixel. Along j that is an FFT, and along u a fractional Fourier transform. A last FFT over k gives the stack.
 */
export class SlantOperator {
  /** The reals in the spectra, which are complex `[2, n frequencies, n slopes]`. */
  readonly spectraLength: number;
  readonly #n: number;
  readonly #precision: Precision;
  readonly #padded: number;
  readonly #tables: Record<Table, Reals>;

  constructor(scope: Scope, n: number, precision: Precision) {
    requireMemory(REAL_BYTES[precision] * 32 * n * n, `the slant stack of a ${n} × ${n} image`);
    this.spectraLength = 4 * n * n;
    this.#n = n;
    this.#precision = precision;
    this.#padded = nextFastLength(2 * n - 1);
    this.#tables = makeTables(scope, n, this.#padded, precision);
  }

  toSpectra(image: Reals, spectra: Reals): void {
    using scope = new Scope();
    const work = this.#workspace(scope);
    for (const fan of [0, 1]) {
      this.#analyse(this.#imageLines(image, fan), this.#n, work, 1);
      modulate(work, this.#byFrequency(spectra, fan), this.#square('origins'));
      this.#fractionalTransform(this.#bySlope(spectra, fan), work.data, fan === 1);
    }
  }

  /** The transpose of `toSpectra`. It overwrites the spectra. */
  fromSpectra(spectra: Reals, image: Reals): void {
    using scope = new Scope();
    const work = this.#workspace(scope);
    const second = scope.reals(this.#precision, image.length);
    for (const fan of [0, 1]) {
      this.#fractionalTransform(this.#bySlope(spectra, fan), work.data, fan === 0);
      modulate(this.#byFrequency(spectra, fan), work, { ...this.#square('origins', true), padded: work.rowStep });
      this.#synthesise(work, -1, this.#imageLines(fan ? second : image, fan), this.#n);
    }
    combine(image, 1, image, 1, second);
  }

  /** Each line's sum is lengthened by its secant, which makes it an integral along the line. */
  toStack(spectra: Reals, stack: Reals): void {
    using scope = new Scope();
    const work = this.#workspace(scope);
    for (const fan of [0, 1]) {
      clear(work.data);
      modulate(this.#bySlope(spectra, fan), transposed(work), { ...this.#square('secants'), scale: 1 / this.#n });
      this.#synthesise(work, 1, this.#stackLines(stack, fan), 2 * this.#n);
    }
  }

  /** The transpose of `toStack`, or its inverse. */
  fromStack(stack: Reals, spectra: Reals, how: 'transpose' | 'inverse'): void {
    using scope = new Scope();
    const work = this.#workspace(scope);
    const scaling = how === 'inverse' ? this.#square('cosines') : { ...this.#square('secants'), scale: 1 / this.#n };
    for (const fan of [0, 1]) {
      this.#analyse(this.#stackLines(stack, fan), 2 * this.#n, work, -1);
      modulate(transposed(work), this.#bySlope(spectra, fan), scaling);
    }
  }

  /**
   * Multiplies the spectra by the square root of the paper's ramp, scaled so that the image's norm is nearly kept. The
   * normal matrix of `toSpectra` and this is then the Gₙ of its Table 1.
   */
  whiten(spectra: Reals): void {
    for (const fan of [0, 1]) {
      const lines = this.#byFrequency(spectra, fan);
      modulate(lines, lines, this.#square('ramp'));
    }
  }

  /** work[row][k] = Σⱼ lines[row][j] exp(± iωₖ j) */
  #analyse(lines: Rows, count: number, work: Rows, sign: 1 | -1): void {
    const factors = this.#tables.halfSteps.subarray(0, 2 * count);
    modulate(lines, work, { rows: this.#n, count, factors, conjugate: sign < 0, padded: work.rowStep });
    transformRows(work.data, this.#n, work.rowStep, sign);
  }

  /** lines[row][j] = Re Σₖ work[row][k] exp(± iωₖ j) */
  #synthesise(work: Rows, sign: 1 | -1, lines: Rows, count: number): void {
    const factors = this.#tables.halfSteps.subarray(0, 2 * count);
    transformRows(work.data, this.#n, work.rowStep, sign);
    modulate(work, lines, { rows: this.#n, count, factors, conjugate: sign < 0 });
  }

  /** In place, from u to l. Its matrix is symmetric, so the conjugate is also the adjoint. */
  #fractionalTransform(lines: Rows, room: Reals, conjugate: boolean): void {
    const [n, padded] = [this.#n, this.#padded];
    const work = { data: room, rowStep: padded };
    modulate(lines, work, { ...this.#square('chirps', conjugate), padded });
    transformRows(room, n, padded, -1);
    multiplyComplex(room, this.#tables.filters, room, conjugate);
    transformRows(room, n, padded, 1);
    modulate(work, lines, this.#square('chirps', conjugate));
  }

  #workspace(scope: Scope): Rows {
    const rowStep = 2 * this.#n;
    return { data: scope.complexes(this.#precision, this.#n * Math.max(rowStep, this.#padded)), rowStep };
  }

  #square(table: Table, conjugate: boolean = false): Modulation {
    return { rows: this.#n, count: this.#n, factors: this.#tables[table], conjugate };
  }

  /** The first fan's lines cross the columns, and the second's the rows. */
  #imageLines(data: Reals, fan: number): Rows {
    const rows = { data, real: true, rowStep: this.#n };
    return fan === 0 ? transposed(rows) : rows;
  }

  #stackLines(stack: Reals, fan: number): Rows {
    return { data: stack.subarray(fan * 2 * this.#n ** 2), real: true, rowStep: 2 * this.#n };
  }

  /** A fan's spectra as rows that run over the slopes. */
  #bySlope(spectra: Reals, fan: number): Rows {
    return { data: spectra.subarray(fan * 2 * this.#n ** 2), rowStep: this.#n };
  }

  #byFrequency(spectra: Reals, fan: number): Rows {
    return transposed(this.#bySlope(spectra, fan));
  }
}

function makeTables(scope: Scope, n: number, padded: number, precision: Precision): Record<Table, Reals> {
  const half = Math.floor(n / 2);
  const keep = (table: Float64Array): Reals => scope.copyReals(precision, table);
  const phases = (count: number, turnsAt: (index: number) => number): Reals =>
    keep(tabulatePolar(count, (i) => 2 * Math.PI * turnsAt(i)));
  const weights = (at: (index: number) => number): Reals => keep(tabulatePolar(n, () => 0, at));
  const secantAt = (l: number): number => Math.hypot(1, (2 * (l - half)) / n);
  // Bluestein: u l = (u² + l² − (l − u)²) / 2 turns the fractional transform into a convolution.
  const chirps = (count: number, squareAt: (index: number) => number): Reals => {
    const { chunk, tasks } = rowTasks(n, count);
    const table = scope.complexes(precision, n * count);
    const squares = scope.copy(Float64Array, tabulate(count + 1, squareAt));
    kernels[precision].makeSlantChirps(
      { chirps: table, squares, rows: n, count, chunk, denominator: 4 * n * n },
      tasks,
    );
    return table;
  };
  const filters = chirps(padded, (i) => -(Math.min(i, padded - i) ** 2));
  transformRows(filters, n, padded, -1, 1 / padded);
  return {
    halfSteps: phases(2 * n, (j) => j / (4 * n)),
    // Both FFTs count from their first sample, and not from the middle. This puts both right.
    origins: phases(n, (k) => -(((2 * k + 1) * (half + n)) % (4 * n)) / (4 * n)),
    secants: weights(secantAt),
    cosines: weights((l) => 1 / secantAt(l)),
    ramp: weights((k) => Math.sqrt((k + 0.5) / n ** 3)),
    chirps: chirps(n, (u) => (u - half) ** 2),
    filters,
  };
}

function transposed(rows: Rows): Rows {
  return { ...rows, rowStep: 1, step: rows.rowStep };
}

function transformRows(data: Reals, outerCount: number, length: number, sign: 1 | -1, factor: number = 1): void {
  transformAxis({ data, outerCount, length, innerCount: 1, sign, factor });
}
