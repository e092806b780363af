import * as ct from '@offgrid/tomography';
import type { Calls, Draw } from './draw.js';

export const onWarning = () => {};

function scan(draw: Draw, most = 31) {
  const [views, detectors, size] = [draw.size(3, most), draw.size(3, most), draw.size(2, most)];
  const angles = ct.evenAngles(views, draw.pick(Math.PI, 2 * Math.PI));
  const sinogram = draw.array([...draw.pick<number[]>([], [2]), views, detectors], draw.real);
  const center = draw.pick(undefined, draw.number(0.3, 0.7) * (detectors - 1));
  return { sinogram, detectors, size, options: { angles, center, tolerance: draw.tolerance(), ...draw.progress } };
}

function frames(draw: Draw) {
  const shape = [draw.size(1, 9), draw.size(9, 41)];
  return (low: number, high: number) => draw.array([draw.size(1, 9), ...shape], draw.real, low, high);
}

export const tomography: Calls = {
  quick: {
    'radon and backproject'(draw) {
      const { sinogram, detectors, size, options } = scan(draw);
      const image = ct.backproject(sinogram, { size, ...options });
      return ct.radon(image, { detectors, ...options });
    },
    'reconstruct directly'(draw) {
      const { sinogram, size, options } = scan(draw);
      const [method, padding] = [draw.inTurn('fourier', 'linogram', 'fbp'), draw.pick('edge', 'zero')];
      return ct.reconstruct(sinogram, { size, method, padding, circle: draw.pick(true, false), onWarning, ...options });
    },
    ReconstructionPlan(draw) {
      const { sinogram, detectors, options } = scan(draw);
      using plan = new ct.ReconstructionPlan({ angles: options.angles, detectors, filter: 'hann', onWarning });
      return plan.execute(sinogram, draw.progress);
    },
    findCenter(draw) {
      const angles = ct.evenAngles(draw.size(73, 99), draw.pick(Math.PI, 2 * Math.PI));
      const sinogram = ct.sheppLoganSinogram(draw.size(17, 41), { angles, dtype: draw.real });
      draw.spoil(sinogram.data);
      return ct.findCenter(sinogram, { angles, onWarning });
    },
    'corrections of counts'(draw) {
      const counts = frames(draw);
      const { projections } = ct.removeZingers(counts(50, 90), draw.progress);
      const { transmission } = ct.correctFlatField(projections, { flats: counts(99, 120), darks: counts(0, 9) });
      const open = ct.normalizeByOpenBeam(projections, { margin: [2, 1], onWarning });
      return [ct.toSinograms(ct.minusLog(transmission)), open.transmission];
    },
    retrievePhase: (draw) =>
      ct.retrievePhase(frames(draw)(0.5, 1), { pixelSize: 1e-5, distance: 0.1, energy: 20, deltaBeta: 99 }),
    removeRings: (draw) => ct.removeRings(draw.array([draw.size(2, 61), draw.size(7, 61)], draw.real), draw.progress),
    slantStack(draw) {
      const size = draw.size(2, 21);
      return ct.slantStackAdjoint(ct.slantStack(draw.array([size, size], draw.real)));
    },
  },
  slow: {
    'reconstruct by iteration'(draw) {
      const { sinogram, size, options } = scan(draw);
      const method = draw.inTurn('tv', 'cgls');
      return ct.reconstruct(sinogram, { size, method, iterations: 3, onWarning, ...options });
    },
    'reconstruct a wide scan'(draw) {
      const angles = ct.evenAngles(77);
      const method = draw.inTurn('fourier', 'linogram', 'fbp');
      return ct.reconstruct(draw.array([77, 141], draw.real), { angles, method, tolerance: 1e-4, ...draw.progress });
    },
    'reconstruct through rational projections'(draw) {
      const angles = ct.evenAngles(draw.size(5, 11));
      const sinogram = ct.sheppLoganSinogram(draw.size(21, 45), { angles, dtype: draw.real });
      const norm = draw.inTurn('l2', 'l1');
      return ct.reconstruct(sinogram, { angles, method: 'rational', norm, onWarning, ...draw.progress });
    },
    inverseSlantStack(draw) {
      const size = draw.size(3, 21);
      return ct.inverseSlantStack(ct.slantStack(draw.array([size, size], draw.real)), draw.progress);
    },
  },
};
