import type { Input } from '@offgrid/core-wasm';
import { Scope, checkOptions, invalidArgument, quote } from '@offgrid/core-wasm/internal';
import { readSinogram, type RealArray } from '../../geometry/stacks.js';
import { mapSlices, type SliceMap } from '../../map-slices.js';
import { weighFullTurn, weighHalfTurn } from '../coverage.js';
import { finishing } from '../finishing.js';
import { halfTurnSolver } from '../half-turn.js';
import { MOST_APPLIED_DEPTH, MOST_DEPTH } from '../limits.js';
import { osem } from '../osem/osem.js';
import { readAttenuation } from '../read-attenuation.js';
import {
  emissionOptionNames,
  readAtMostViews,
  readEmissionSettings,
  type EmissionOptions,
  type EmissionSettings,
} from '../settings.js';
import { AttenuatedProjector } from './attenuated-projector.js';
import { Novikov } from './novikov.js';
import { withMaps, type MapUser } from './with-maps.js';

export const attenuatedMethodNames = ['novikov', 'fast', 'iterative', 'osem'] as const;
export type AttenuatedMethod = (typeof attenuatedMethodNames)[number];

export interface ReconstructAttenuatedOptions extends EmissionOptions {
  /** Default: `'novikov'`. It and `'fast'` need a full turn, and `'iterative'` a half turn. `'osem'` is for counts. */
  method?: AttenuatedMethod;
  /** For `'fast'`: an odd number of Fourier modes of the weight. Default: as many as the tolerance needs. */
  modes?: number;
  /** For `'osem'`: the groups of views that update the image in turn. 1 is MLEM. Default: up to 10, of 6 views or more. */
  subsets?: number;
}

/**
 * Recovers the activity from what `attenuatedRadon` measures. `attenuation` is a map on the image's grid, or one for
 * each slice, per unit of `pixelSize`.
 *
 * @example
 * const activity = reconstructAttenuated(counts, map, { angles, pixelSize: 0.4, method: 'osem' });
 */
export function reconstructAttenuated(
  sinogram: Input,
  attenuation: Input,
  options: ReconstructAttenuatedOptions,
): RealArray {
  checkOptions(options, [...emissionOptionNames, 'modes', 'subsets'], 'reconstructAttenuated');
  const input = readSinogram(sinogram);
  const settings = readEmissionSettings(input, { ...options }, attenuatedMethodNames);
  const { method, geometry, precision } = settings;
  const mostDepth = method === 'osem' ? MOST_APPLIED_DEPTH : MOST_DEPTH[precision];
  const maps = readAttenuation(attenuation, input, geometry, mostDepth);
  const job = { input, name: 'sinogram', shape: [geometry.size, geometry.size], options };
  if (method === 'osem') return osem(job, maps, settings, options.subsets);

  using scope = new Scope();
  const modes = method === 'fast' ? readModeCount(options.modes, geometry.angles.length) : undefined;
  const { users, invert } =
    method === 'iterative'
      ? fromHalfTurn(scope, settings)
      : fromFullTurn(scope, settings, modes, maps.isShared && input.shape.length > 2);
  return mapSlices(job, withMaps(maps, geometry.pixelSize, users, finishing(scope, settings, invert)));
}

interface Inversion {
  users: MapUser[];
  invert: SliceMap;
}

function fromFullTurn(
  scope: Scope,
  settings: EmissionSettings,
  modes: number | 'auto' | undefined,
  isReused: boolean,
): Inversion {
  const arcs = weighFullTurn(settings.geometry.angles, "Novikov's formula", settings.warn);
  const novikov = new Novikov(scope, settings, { arcs, modes, isReused });
  return { users: [novikov], invert: novikov.invert.bind(novikov) };
}

function fromHalfTurn(scope: Scope, settings: EmissionSettings): Inversion {
  const arcs = weighHalfTurn(settings.geometry.angles, settings.warn);
  const novikov = new Novikov(scope, settings, { arcs, isHalfTurn: true, isReused: true });
  const projector = new AttenuatedProjector(scope, { ...settings.geometry, pixelSize: 1 }, settings, true);
  const invert = halfTurnSolver(scope, settings, projector.project.bind(projector), novikov.invert.bind(novikov));
  return { users: [novikov, projector], invert };
}

function readModeCount(modes: unknown, views: number): number | 'auto' {
  if (modes === undefined) return 'auto';
  if (readAtMostViews(modes, 'modes', views) % 2 === 1) return modes as number;
  throw invalidArgument(`modes is ${quote(modes)}, but must be odd, since they run from −m to m`);
}
