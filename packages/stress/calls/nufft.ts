import { InverseNufftPlan, NufftPlan, densityWeights, inverseNufft, lombScargle } from '@offgrid/nufft';
import { nufft1, nufft2, nufft3, piecewiseTransform, polygonTransform, splineProjection } from '@offgrid/nufft';
import type { Calls, Draw } from './draw.js';

function problem(draw: Draw, mostPoints = 700) {
  const dimensions = draw.inTurn(1, 2, 3);
  const count = draw.size(1, mostPoints);
  const modes = Array.from({ length: dimensions }, () => draw.size(1, [401, 25, 9][dimensions - 1]));
  const points = draw.points(dimensions, count, draw.pick(Math.PI, 0.3, 700));
  const batch = draw.pick<number[]>([], [3]);
  return { count, modes, points, batch, options: { tolerance: draw.tolerance(), ...draw.progress } };
}

function shapes(draw: Draw, count: number) {
  return Array.from({ length: count }, () => {
    const [x, y, width, height] = draw.vector(4, 0.01, 0.6);
    return draw.pick(
      { vertices: [x, y, x + width, y, x + width, y + height, x, y + height] },
      { vertices: draw.vector(6, -0.1, 1.1), value: draw.pick(2, { re: 1, im: -1 }) },
      { center: [x, y] as const, radius: [width, height] as const, angle: 1 },
    );
  });
}

export const nufft: Calls = {
  quick: {
    nufft1(draw) {
      const { count, modes, points, batch, options } = problem(draw);
      return nufft1(points, draw.array([...batch, count]), modes, { ...options, order: draw.pick('fft', 'centered') });
    },
    nufft2(draw) {
      const { modes, points, batch, options } = problem(draw);
      return nufft2(points, draw.array([...batch, ...modes]), { ...options, sign: draw.pick(1, -1) });
    },
    nufft3(draw) {
      const { count, modes, batch, options } = problem(draw);
      const frequencies = draw.points(modes.length, draw.size(1, 700), [90, 5, 1][modes.length - 1]);
      return nufft3(draw.points(modes.length, count), draw.array([...batch, count]), frequencies, options);
    },
    NufftPlan(draw) {
      const { count, modes, points } = problem(draw);
      using plan = new NufftPlan({ type: 1, points, modes, tolerance: draw.tolerance() });
      return plan.adjoint(plan.execute(draw.array([count]), draw.progress), draw.progress);
    },
    inverseNufft(draw) {
      const { count, modes, points, options } = problem(draw, 200);
      const settings = { maxIterations: 3, real: draw.pick(false, true), damping: 0.1, ...options };
      return inverseNufft(points, draw.array([count]), modes, settings).coefficients;
    },
    lombScargle(draw) {
      const count = draw.size(9, 90);
      const [times, values, errors] = [draw.vector(count, 0, 50), draw.vector(count), draw.vector(count, 1, 2)];
      const grid = draw.pick({ maxFrequency: 1 }, { frequencies: draw.vector(draw.size(1, 99), 0, 3) });
      return lombScargle(times, values, { errors, harmonics: draw.pick(1, 1, 2, 3), ...grid, ...draw.progress }).power;
    },
    polygonTransform(draw) {
      const count = draw.size(1, 60);
      const options = { tolerance: draw.tolerance(), ...draw.progress };
      const modes: [number, number] = [draw.size(1, 41), draw.size(1, 41)];
      return draw.inTurn(
        () => polygonTransform(shapes(draw, count), modes, options),
        () => polygonTransform(shapes(draw, count), modes, { ...options, center: [90, 0] }),
        () => polygonTransform(shapes(draw, count), [draw.vector(count, -9, 9), draw.vector(count, -9, 9)], options),
      )();
    },
    piecewiseTransform(draw) {
      const piece = { from: draw.number(0, 0.4), to: 0.9, f: Math.exp, leftPower: draw.pick(0, -0.5) };
      return [
        piecewiseTransform([piece, { at: 0.3, derivative: 1 }], draw.size(1, 99), draw.progress),
        splineProjection([piece], draw.size(5, 33)).coefficients,
      ];
    },
  },
  slow: {
    'NufftPlan with sorted points'(draw) {
      const modes = draw.inTurn([301, 207], [70_001], [33, 45, 27]);
      const count = draw.size(20_000, 30_000);
      using plan = new NufftPlan({ type: 1, points: draw.points(modes.length, count), modes, tolerance: 1e-4 });
      return plan.adjoint(plan.execute(draw.array([count]), draw.progress));
    },
    'nufft1 with many points on a small grid': (draw) =>
      nufft1(draw.points(1, 99_999), draw.array([99_999]), [draw.size(9, 99)], { tolerance: 1e-3 }),
    'nufft3 with far-apart clusters'(draw) {
      const frequencies = draw.vector(3001).map((s, k) => s + (k % 2) * 1e7);
      using plan = new NufftPlan({ type: 3, points: draw.points(1, 2999), frequencies: [frequencies] });
      return plan.adjoint(plan.execute(draw.array([2999]), draw.progress));
    },
    'InverseNufftPlan with density weights'(draw) {
      const modes = draw.inTurn([21, 15], [101], [7, 5, 9]);
      const points = draw.points(modes.length, 999);
      using plan = new InverseNufftPlan({ points, modes, weights: 'density', maxIterations: 5 });
      return [plan.execute(draw.array([2, 999]), draw.progress).coefficients, densityWeights(points, modes)];
    },
    'lombScargle of a long series': (draw) =>
      lombScargle(draw.vector(1001, 0, 99), draw.vector(1001), { harmonics: draw.pick(1, 2), ...draw.progress }).power,
    'polygonTransform of many shapes'(draw) {
      const options = { tolerance: 1e-5, ...draw.progress };
      return draw.inTurn(
        () => polygonTransform(shapes(draw, 301), [65, 47], options),
        () => polygonTransform(shapes(draw, 301), [draw.vector(2001, -20, 20), draw.vector(2001, -20, 20)], options),
        () => polygonTransform(shapes(draw, 301), [33, 47], { ...options, center: [200, 0] }),
      )();
    },
  },
};
