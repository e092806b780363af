import type { Report } from '../frame/command.js';
import type { Terminal } from '../frame/terminal.js';

/** The flags of `offgrid demo`. Each demonstration takes some of them, and has its own defaults. */
export interface DemoFlags {
  size: number | undefined;
  tolerance: number | undefined;
}

export interface Demo {
  takes: readonly (keyof DemoFlags)[];
  /** The formats that `-o` may have. The first is the default's: NAME.png, say. None where nothing is drawn. */
  extensions: readonly string[];
  run(flags: DemoFlags, output: string, terminal: Terminal): Promise<Report> | Report;
}
