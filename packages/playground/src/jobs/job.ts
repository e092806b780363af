// What the page and a worker say to each other. A request is complete in itself, so a worker can be ended at any time.
import type { Notes } from '@offgrid/cli/internal';
import type { ByteSource } from '@offgrid/io';

export type JobName = 'ct' | 'light-curve' | 'diffraction' | 'burgers';

/** The types of one tab. */
export interface Kind {
  /** How its files are read. A change opens them again. */
  reading: object;
  /** What the controls need to know of an open source. */
  about: unknown;
  settings: object;
  result: Outcome;
}

export interface Outcome {
  /** Of the file, or of the example. */
  name: string;
  /** A program for Node that gives this result. */
  code: string;
}

/** By their paths within what was dropped. None stands for the generated example. */
export type Files<T> = ReadonlyMap<string, T>;

export interface Source<K extends Kind> {
  id: number;
  files: Files<Blob>;
  reading: K['reading'];
}

export interface Request<K extends Kind> {
  job: JobName;
  source: Source<K>;
  /** What is left out is as the source first opens. */
  settings: Partial<K['settings']>;
}

export interface Remarks {
  notes: string[];
  warnings: string[];
}

export interface Report<K extends Kind> extends Remarks {
  result: K['result'];
  milliseconds: number;
  threads: number;
}

export type Reply<K extends Kind> =
  | { is: 'opened'; about: K['about']; initial: K['settings'] }
  | { is: 'progress'; fraction: number }
  | { is: 'partial' | 'done'; report: Report<K> }
  | { is: 'failed'; message: string };

export interface Context<K extends Kind> {
  notes: Notes;
  onProgress(fraction: number): void;
  /** Shows a result that is right as far as it goes. */
  onPartial(result: K['result']): void;
}

export interface Opened<K extends Kind> {
  about: K['about'];
  initial: K['settings'];
  run(settings: K['settings'], context: Context<K>): K['result'];
  dispose?(): void;
}

export type Job<K extends Kind> = (files: Files<ByteSource>, reading: K['reading'], notes: Notes) => Promise<Opened<K>>;
