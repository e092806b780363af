import { expect } from 'vitest';

/**
 * For each numerical package, the body of a user's function of that package's exports, `lib`. It gives `values`, which
 * must not depend on the threads, and their `error` against a direct sum or a closed form.
 */
const uses = {
  'core-wasm': `
    const n = 1 << 17, x = Float64Array.from({ length: n }, (_, j) => Math.cos((2 * Math.PI * 5 * j) / n));
    const values = lib.fft(x).data;
    return { values, error: Math.abs(values[10] / (n / 2) - 1) };`,
  nufft: `
    const x = Float64Array.from({ length: 50000 }, (_, j) => Math.sin(j) * 3);
    const y = x.map((_, j) => Math.cos(1.7 * j) * 3), c = x.map((_, j) => Math.sin(j * j));
    const values = lib.nufft1([x, y], c, [200, 200]).data;
    const direct = c.reduce((sum, value, j) => sum + value * Math.cos(7 * x[j] - 3 * y[j]), 0);
    return { values, error: Math.abs(values[2 * (107 * 200 + 97)] - direct) / Math.sqrt(x.length) };`,
  laplace: `
    const x = Float64Array.from({ length: 20000 }, (_, j) => Math.sin(j));
    const values = lib.gaussTransform([x], x.map(() => 1), [x], { alpha: 30 }).data;
    const direct = x.reduce((sum, y) => sum + Math.exp(-30 * (x[0] - y) ** 2), 0);
    return { values, error: Math.abs(values[0] - direct) / x.length };`,
  rational: `
    const f = (x) => 1 / (1.1 + Math.cos(2 * Math.PI * x));
    const samples = Float64Array.from({ length: 256 }, (_, j) => f(j / 256));
    const values = lib.PeriodicRational.fromSamples(samples, { tolerance: 1e-10 }).evaluate([0.123]);
    return { values, error: Math.abs(values[0] - f(0.123)) };`,
  tomography: `
    const at = (i) => Math.exp(-(((i % 128) - 64) ** 2 + ((i >> 7) - 64) ** 2) / 50);
    const image = { data: Float64Array.from({ length: 128 * 128 }, (_, i) => at(i)), shape: [128, 128], dtype: 'float64' };
    const values = lib.radon(image, { angles: lib.evenAngles(200), tolerance: 1e-11 }).data;
    return { values, error: Math.abs(values[128 * 37 + 64] - Math.sqrt(50 * Math.PI)) };`,
  evolution: `
    const [nu, t, k] = [0.05, 0.02, 2 * Math.PI];
    const exact = (x, t) => (2 * nu * k * Math.sin(k * x)) / (2 * Math.exp(nu * k * k * t) + Math.cos(k * x));
    const [u] = lib.solveBurgers((x) => exact(x, 0), { viscosity: nu, times: [t], tolerance: 1e-10 });
    const values = u.evaluate([0.3]);
    return { values, error: Math.abs(values[0] - exact(0.3, t)) };`,
  mixture: `
    const x = Float64Array.from({ length: 5000 }, (_, j) => Math.sin(j));
    const values = lib.kde(x, { bandwidth: 0.2 }).evaluate(x);
    const direct = x.reduce((sum, y) => sum + Math.exp(-12.5 * y * y), 0) / (x.length * 0.2 * Math.sqrt(2 * Math.PI));
    return { values, error: Math.abs(values[0] - direct), allowed: 1e-6 };`,
  multiwavelet: `
    const f = lib.project((x, y) => Math.exp(-40 * (x * x + y * y)), { box: [[-1, 1], [-1, 1]], tolerance: 1e-9 });
    const values = [f.multiply(f).integral()];
    return { values, error: Math.abs(values[0] - Math.PI / 80) };`,
};

export const numericalPackages = Object.keys(uses);

/** A user's program. It asks for two threads, never stops them, and prints what `expectRight` checks. */
export function userProgram(specifierOf: (name: string) => string, names = numericalPackages) {
  return `
    ${names.map((name, i) => `import * as lib${i} from '${specifierOf(name)}';`).join('\n')}
    const uses = [${names.map((name, i) => `['${name}', (lib = lib${i}) => {${uses[name]}}]`).join(',\n')}];
    const alone = uses.map(([, use]) => use().values);
    const printed = { threads: await lib0.useThreads(2) };
    uses.forEach(([name, use], i) => {
      const { values, error, allowed = 1e-9 } = use();
      printed[name] = { error, allowed, same: values.every((value, j) => value === alone[i][j]) };
    });
    console.log(JSON.stringify(printed));
  `;
}

export function expectRight(printed: string, threads: number, names = numericalPackages) {
  const result = JSON.parse(printed);
  expect(result).toMatchObject({ threads, ...Object.fromEntries(names.map((name) => [name, { same: true }])) });
  for (const name of names) expect(result[name].error, name).toBeLessThan(result[name].allowed);
}
