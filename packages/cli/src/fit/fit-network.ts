import type { NDArray } from '@offgrid/core-wasm';
import { sumOfProducts } from '@offgrid/core-wasm/internal';
import type { Touchstone } from '@offgrid/io';
import { fitResponse } from '@offgrid/rational';
import { aligned, counted, rounded, scientific } from '../frame/format.js';
import type { Terminal } from '../frame/terminal.js';
import { networkInfo } from '../info/network-info.js';
import type { FitChoices, Outcome } from './outcome.js';
import { plotNetwork } from './plot-network.js';

/** −80 dB. Few instruments or solvers are more exact, and every pole slows the circuit that the model goes into. */
const TOLERANCE = 1e-4;
/** A relative error above this is worth a warning. */
const POOR = 0.1;

export function fitNetwork(
  network: Touchstone,
  { terms: wanted, tolerance = TOLERANCE, onProgress }: FitChoices,
  terminal: Terminal,
): Outcome {
  const { frequencies, values, parameter, ports, reference } = network;
  // An impedance or an admittance may grow without bound. A passive network's S-parameters cannot.
  const fit = fitResponse(frequencies, values, {
    tolerance,
    onProgress,
    poles: wanted,
    proportional: parameter !== 'S',
  });
  const { error } = fit;
  const size = Math.sqrt((2 * sumOfProducts(values.data, values.data)) / values.data.length);
  if (error > POOR * size) {
    const cause = wanted ? 'try more --terms, or leave it out' : 'the data may be noisy, too sparse or not causal';
    terminal.warn(`the error is ${rounded((100 * error) / size, 2)}% of the data; ${cause}`);
  }
  const poles = nested(fit.poles) as number[][];
  const rows = poles
    .filter(([, im]) => im >= 0)
    .map(([re, im]) => {
      const modulus = Math.hypot(re, im);
      const pole = im > 0 ? `${scientific(re, 7)} ± ${scientific(im, 7)}i` : scientific(re, 7);
      return [pole, scientific(modulus / (2 * Math.PI), 7), im > 0 ? rounded(modulus / (-2 * re), 4) : ''];
    });
  const summary = `${counted(poles.length, 'pole')}, RMS error ${scientific(error, 3)}`;
  return {
    json: {
      model: 'poles',
      terms: poles.length,
      error,
      parameter,
      ports,
      reference: [...reference],
      points: frequencies.length,
      poles,
      residues: nested(fit.residues),
      constant: nested(fit.constant),
      proportional: nested(fit.proportional),
    },
    lines: [
      ...networkInfo(network).lines,
      summary,
      ...(rows.length > 0 ? aligned([['pole (1/s)', 'frequency (Hz)', 'Q'], ...rows]) : []),
    ],
    plot: (name) => plotNetwork(name, summary, network, fit),
  };
}

/** An array as lists within lists, with a complex number as [re, im]. */
function nested({ data, shape, dtype }: NDArray): unknown[] {
  let items: unknown[] = [...data];
  for (const length of [...shape.slice(1), ...(dtype === 'complex128' ? [2] : [])].reverse()) {
    const flat = items;
    items = Array.from({ length: flat.length / length }, (_, i) => flat.slice(i * length, (i + 1) * length));
  }
  return items;
}
