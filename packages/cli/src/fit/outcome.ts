import type { Report } from '../frame/command.js';

export interface FitChoices {
  readonly terms: number | undefined;
  readonly tolerance: number | undefined;
  readonly onProgress: (fraction: number) => void;
}

export interface Outcome extends Report {
  plot(name: string): string;
}
