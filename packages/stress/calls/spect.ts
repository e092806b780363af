import * as ct from '@offgrid/tomography';
import type { Calls, Draw } from './draw.js';
import { onWarning } from './tomography.js';

function study(draw: Draw, span = 2 * Math.PI) {
  const [views, size] = [draw.size(13, 19), draw.size(3, 17)];
  const slices = draw.pick<number[]>([], [draw.size(1, 5)]);
  return {
    image: draw.array([...slices, size, size], draw.real, 0, 1),
    map: draw.array([size, size], draw.real, 0, 0.1),
    counts: draw.array([...slices, views, size], draw.real, 0, 9),
    options: { angles: ct.evenAngles(views, span), tolerance: 1e-3, ...draw.progress },
  };
}

export const spect: Calls = {
  quick: {
    "Joseph's projector"(draw) {
      const { image, map, options } = study(draw);
      const settings = { angles: options.angles, interpolation: 'linear' as const, ...draw.progress };
      return ct.attenuatedBackproject(ct.attenuatedRadon(image, map, settings), map, settings);
    },
    OSEM(draw) {
      const { counts, map, options } = study(draw);
      const settings = { method: 'osem' as const, iterations: 2, subsets: draw.size(1, 5), onWarning };
      return ct.reconstructAttenuated(counts, map, { angles: options.angles, ...settings, ...draw.progress });
    },
    exponentialRadon(draw) {
      const { image, options } = study(draw);
      return ct.exponentialBackproject(ct.exponentialRadon(image, { mu: 0.1, ...options }), { mu: 0.1, ...options });
    },
  },
  slow: {
    attenuatedRadon(draw) {
      const { image, map, counts, options } = study(draw);
      const sinogram = ct.attenuatedRadon(image, map, options);
      return [ct.attenuatedBackproject(sinogram, map, options), ct.attenuationMismatch(counts, map, options)];
    },
    reconstructAttenuated(draw) {
      const settings = draw.inTurn(
        { method: 'novikov', filter: 'hann' },
        { method: 'fast', modes: 5 },
        { method: 'iterative', iterations: 2, regularization: 0.1 },
      );
      const { counts, map, options } = study(draw, settings.method === 'iterative' ? Math.PI : 2 * Math.PI);
      return ct.reconstructAttenuated(counts, map, { ...settings, onWarning, ...options });
    },
    reconstructExponential(draw) {
      const settings = draw.inTurn<object>({}, { method: 'iterative', iterations: 2 });
      const { counts, options } = study(draw);
      return ct.reconstructExponential(counts, { mu: 0.1, ...settings, onWarning, ...options });
    },
  },
};
