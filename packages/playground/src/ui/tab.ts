import type { JobName, Kind } from '../jobs/job.js';
import type { Control, Store } from './controls.js';

/** What sets one tab apart. The workbench does the rest. */
export interface Tab<K extends Kind> {
  job: JobName;
  title: string;
  /** What to try, in a sentence. */
  lead: string;
  files?: {
    button: string;
    formats: string;
    /** Files so named belong here, whichever tab they are dropped on. */
    names: RegExp;
    multiple?: boolean;
    reading?(store: Store<K['reading']>): Control[];
  };
  createView(store: Store<K['settings']>): View<K>;
}

export type Fact = readonly [name: string, value: string];

export interface View<K extends Kind> {
  figures: HTMLElement[];
  controls(about: K['about']): Control[];
  /** Draws a result, and gives its headline numbers. */
  show(result: K['result']): Fact[];
  saves: Save<K>[];
}

export interface Save<K extends Kind> {
  label: string;
  /** Of the file's name, after the source's. */
  ending: string;
  contents(result: K['result']): Iterable<string | Uint8Array | Blob> | Promise<Blob[]>;
}
