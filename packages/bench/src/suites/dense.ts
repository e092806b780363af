import { Scope, kernels, multiplyMatrices, zeroMatrix } from '@offgrid/core-wasm/internal';
import { PeriodicRational, complex, coneig } from '@offgrid/rational';
import { figure, table } from '../format.js';
import type { Suite } from '../suite.js';
import { bestInTurn, time } from '../timing.js';

async function productRates(order: number, isComplex: boolean): Promise<{ rate: number; peak: number }> {
  using scope = new Scope();
  const [a, b, c] = [0, 1, 2].map(() => zeroMatrix(scope, order, order, isComplex));
  for (const { data } of [a, b]) data.forEach((_, i) => (data[i] = Math.sin(i)));
  const [values, rounds] = [scope.allocate(Float64Array, 24), 2 ** 20];
  const best = await bestInTurn(
    {
      product: () => time(() => multiplyMatrices(a, b, c)),
      peak: () => time(() => kernels.double.peakArithmetic({ values: values.fill(1), rounds }, 1)),
    },
    order < 1000 ? 20 : 4,
  );
  return { rate: ((isComplex ? 8 : 2) * order ** 3) / best.product / 1e6, peak: (24 * rounds) / best.peak / 1e6 };
}

/** Poles that fill a wedge down to 1e-7 from the circle, as those of a shock do before a reduction. */
function wedge(count: number): PeriodicRational {
  const spread = (step: number): number[] => Array.from({ length: count }, (_, j) => (j * step) % 1);
  const decays = spread(0.7548776662).map((share) => 1e-7 ** share);
  const angles = spread(0.569840291).map((share, j) => 1 + (share - 0.5) * decays[j]);
  const residues = spread(0.4142135624).map((share, j) => ((share - 0.3) * decays[j] * 100) / count);
  return new PeriodicRational({ residues, exponents: complex(decays, angles) });
}

async function reductionTimes(poles: number): Promise<{ kept: number; values: number; reduce: number }> {
  const f = wedge(poles);
  const { residues, exponents } = f;
  const times = await bestInTurn(
    {
      values: () => time(() => coneig(residues, exponents, { cutoff: 5e-10 })),
      reduce: () => time(() => f.reduce({ tolerance: 1e-9 })),
    },
    poles > 1000 ? 3 : 15,
  );
  return { kept: f.reduce({ tolerance: 1e-9 }).size, ...times };
}

export const denseSuite: Suite = {
  name: 'dense',
  title: 'The matrix product, con-eigenvalues and reduction',
  peers: [],

  async run({ wants }) {
    const products = [];
    for (const type of ['real', 'complex']) {
      for (const order of [64, 256, 1000]) {
        const label = `${order} × ${order}, ${type}`;
        if (wants(label)) products.push({ label, ...(await productRates(order, type === 'complex')) });
      }
    }
    const reductions: { poles: number; kept: number; values: number; reduce: number }[] = [];
    for (const poles of [200, 2000, 20_000]) {
      if (wants(`${poles} poles`)) reductions.push({ poles, ...(await reductionTimes(poles)) });
    }
    const productRows = products.map(({ label, rate, peak }) => [
      label,
      ...[rate, peak, (100 * rate) / peak].map(figure),
    ]);
    const reductionRows = reductions.map(({ poles, kept, values, reduce }, i) => [
      String(poles),
      figure(values),
      i ? figure(values / reductions[i - 1].values) : '',
      figure(reduce),
      String(kept),
    ]);
    const markdown = [
      'The matrix product on one thread. The peak is a loop of 128-bit products and sums in registers.',
      table(['Matrices', 'GFLOP/s', 'Peak, GFLOP/s', '% of peak'], productRows),
      '`coneig` with a cutoff of 5e-10 and `reduce` to 1e-9, on poles that fill a wedge down to 1e-7 from the circle.',
      table(['Poles', '`coneig`, ms', 'Factor', '`reduce`, ms', 'Poles kept'], reductionRows),
    ].join('\n\n');
    return { markdown, data: { products, reductions } };
  },
};
