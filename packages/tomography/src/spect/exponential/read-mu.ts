import { invalidArgument, readNumber } from '@offgrid/core-wasm/internal';

export interface MuOptions {
  /** The constant attenuation, per unit of `pixelSize`, of either sign. */
  mu: number;
}

export function readMu({ mu }: Partial<MuOptions> = {}): number {
  if (mu === undefined) throw invalidArgument('the option mu is needed: the attenuation per unit of pixelSize');
  return readNumber(mu, 'mu');
}
