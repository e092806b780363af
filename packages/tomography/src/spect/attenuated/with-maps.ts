import { Scope, multiplyBy, precisionOf, type Reals } from '@offgrid/core-wasm/internal';
import type { SliceMap } from '../../map-slices.js';
import type { Attenuation } from '../read-attenuation.js';

export interface MapUser {
  /** The map is per pixel, and lies in the module only during the call. */
  setMap(map: Reals): void;
}

/** For one pass through a stack, in order: gives the users each slice's map before `map` works on the slice. */
export function withMaps(attenuation: Attenuation, pixelSize: number, users: MapUser[], map: SliceMap): SliceMap {
  let slice = 0;
  return (source, target, report) => {
    if (slice === 0 || !attenuation.isShared) {
      using scope = new Scope();
      const perPixel = scope.copyReals(precisionOf(source), attenuation.at(slice));
      multiplyBy(pixelSize, perPixel);
      for (const user of users) user.setMap(perPixel);
    }
    slice++;
    map(source, target, report);
  };
}
