import { PeriodicRational, aaa, complex, coneig, fitDecays, fitExponentials, fitResponse } from '@offgrid/rational';
import { powerAsGaussians } from '@offgrid/rational';
import type { Calls, Draw } from './draw.js';

function poles(draw: Draw, most: number) {
  const count = draw.size(1, most);
  const depths = draw.vector(count, -6, 0).map(Math.exp);
  return { residues: draw.array([count], 'complex128'), exponents: complex(depths, draw.vector(count, -3, 3)) };
}

const periodic = (draw: Draw, most: number) => new PeriodicRational({ constant: 1, ...poles(draw, most) });

const sampled = (draw: Draw, count: number, f: (k: number) => number) =>
  draw.spoil(Float64Array.from({ length: count }, (_, k) => f(k)));

export const rational: Calls = {
  quick: {
    coneig(draw) {
      const { residues, exponents } = poles(draw, 25);
      return coneig(residues, exponents, { cutoff: draw.pick(0, 1e-6) });
    },
    'PeriodicRational algebra'(draw) {
      const [f, g] = [periodic(draw, 9), periodic(draw, 9)];
      const results = [f.add(g), f.multiply(g), f.convolve(g), f.derivative()];
      return [results.map((h) => h.evaluate(draw.vector(draw.size(1, 99)))), f.fourierCoefficients(draw.size(1, 99))];
    },
    'PeriodicRational.reduce': (draw) =>
      periodic(draw, 9)
        .reduce({ tolerance: draw.tolerance(), ...draw.progress })
        .toJSON(),
    aaa(draw) {
      const x = draw.vector(draw.size(2, 99));
      const values = draw.pick(x.map(Math.tan), complex(x.map(Math.exp), x.map(Math.abs)));
      const fit = aaa(x, values, { maxTerms: 12, ...draw.progress });
      return [fit.error, fit.evaluate(draw.vector(draw.size(1, 9)))];
    },
    fitExponentials(draw) {
      const samples = sampled(draw, draw.size(9, 99), (k) => Math.exp(-0.02 * k) * Math.cos(0.5 * k));
      return fitExponentials(draw.pick(samples, complex(samples, samples.toReversed())), draw.progress);
    },
    fitDecays(draw) {
      const times = draw.vector(draw.size(7, 60), 0, 3);
      const values = times.map((t) => Math.exp(-t) + 0.3);
      return fitDecays(times, values, { terms: 1, baseline: true, ...draw.progress }).rates;
    },
    powerAsGaussians: (draw) => powerAsGaussians({ power: draw.number(0.5, 3), from: 0.1, to: 1, tolerance: 1e-3 }),
  },
  slow: {
    'PeriodicRational.fromSamples'(draw) {
      const count = draw.size(99, 301);
      const samples = sampled(draw, count, (k) => 1 / (1.1 + Math.cos((2 * Math.PI * k) / count)));
      return PeriodicRational.fromSamples(samples, { tolerance: 1e-7, ...draw.progress }).toJSON();
    },
    'PeriodicRational.fromFunction'(draw) {
      const f = PeriodicRational.fromFunction((x) => Math.abs(x - 0.5), { tolerance: 1e-3, ...draw.progress });
      return f.multiply(f, { tolerance: 1e-3, ...draw.progress }).toJSON();
    },
    'aaa with spurious poles'(draw) {
      const x = draw.vector(201);
      return aaa(x, x.map(Math.abs), { tolerance: 1e-15, maxTerms: 70, ...draw.progress }).error;
    },
    'fitExponentials of a long record'(draw) {
      const noise = draw.vector(draw.size(2001, 3000), -1e-3, 1e-3);
      return fitExponentials(
        noise.map((x, k) => x + Math.exp(-0.002 * k) * Math.cos(0.5 * k)),
        draw.progress,
      );
    },
    fitResponse(draw) {
      const frequencies = sampled(draw, draw.size(21, 71), (k) => k);
      const parts = [Math.cos, Math.sin].map((part) => frequencies.map((f) => part(f / 9) / (1 + f)));
      const fit = fitResponse(frequencies, complex(parts[0], parts[1]), { poles: draw.size(1, 7), ...draw.progress });
      return [fit.poles, fit.evaluate([0.5])];
    },
  },
};
