import type { Peer } from './peer.js';

export interface Context {
  /** Starts a module of `peers/`. It is stopped when the suite ends. */
  startPeer(module: string): Peer;
  /** Whether `--only` asks for the case with this label. */
  wants(label: string): boolean;
  /** A line of progress. */
  log(line: string): void;
}

export interface Report {
  /** The section's text, below its heading. It links to a figure as `benchmarks/NAME`. */
  markdown: string;
  /** One sentence for the README's list. */
  headline?: string;
  /** Every measurement, saved as JSON. */
  data: unknown;
  /** Files by name, saved beside the JSON. */
  figures?: Record<string, string | Uint8Array>;
}

export interface Suite {
  /** On the command line, and for its JSON file. */
  name: string;
  title: string;
  /** Packages from PyPI. Their versions are printed under the section. */
  peers: readonly string[];
  run(context: Context): Promise<Report>;
}
