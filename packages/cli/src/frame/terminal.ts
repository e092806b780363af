import type { TimeLeft } from './time-left.js';

/** Milliseconds between two reports of progress: on a screen, and in a log. */
const PAUSE = { screen: 100, log: 5000 };
const BAR_WIDTH = 24;

/** Control characters, and those that make the rest of a line run backwards. */
const UNPRINTABLE = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

/** One line that cannot move the cursor or change the colours, whatever a file's names and attributes hold. */
export function printable(text: string): string {
  return text.replace(/\s+/g, (gap) => (gap.includes('\n') ? ' ' : gap)).replace(UNPRINTABLE, '\uFFFD');
}

/** The same for JSON, which by itself escapes only the first 32 characters. It parses to the same value. */
export function printableJson(value: object): string {
  return JSON.stringify(value).replace(UNPRINTABLE, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Where findings and doubts go: the terminal, or the playground's page. */
export type Notes = Pick<Terminal, 'note' | 'warn'>;

/** Messages and progress, all on standard error. */
export class Terminal {
  /** Every warning so far, for the JSON report. */
  readonly warnings: string[] = [];
  private lastProgress = performance.now();
  private isBarShown = false;
  private held: string[] | undefined;

  constructor(private readonly isQuiet: boolean = false) {}

  /** Something that was found or assumed. */
  note(message: string): void {
    if (!this.isQuiet) this.print(message);
  }

  /** Something that may make the result wrong. It is shown once, even with `--quiet`. */
  warn(message: string): void {
    if (this.warnings.includes(message)) return;
    this.warnings.push(message);
    this.alert(message);
  }

  /** A warning that is shown every time, and is not kept for the report. */
  alert(message: string): void {
    this.print(`warning: ${message}`);
  }

  /** Keeps notes and warnings back until `release`. A failure before then is the only line that is printed. */
  hold(): void {
    this.held = [];
  }

  release(): void {
    const lines = this.held ?? [];
    this.held = undefined;
    for (const line of lines) this.print(line);
  }

  fail(message: string): void {
    this.held = undefined;
    this.print(`offgrid: ${message}`);
  }

  /**
   * A function to pass as `onProgress`. It needs no timer, so it works inside a synchronous call. Work that goes at an
   * even pace may pass `timeLeft`.
   */
  progress(label: string, timeLeft?: TimeLeft): (fraction: number) => void {
    return (fraction) => {
      const { isTTY } = process.stderr;
      const now = performance.now();
      timeLeft?.record(now, fraction);
      if (this.isQuiet || now - this.lastProgress < (isTTY ? PAUSE.screen : PAUSE.log)) return;
      this.lastProgress = now;
      const percent = [`${Math.floor(100 * fraction)}%`, timeLeft?.describe()].filter(Boolean).join(', ');
      if (!isTTY) return this.print(`${label}: ${percent}`);
      const bar = '#'.repeat(Math.round(BAR_WIDTH * fraction)).padEnd(BAR_WIDTH, '-');
      process.stderr.write(`\r${printable(label)} [${bar}] ${percent}\x1b[K`);
      this.isBarShown = true;
    };
  }

  clearProgress(): void {
    if (this.isBarShown) process.stderr.write('\r\x1b[K');
    this.isBarShown = false;
  }

  private print(line: string): void {
    if (this.held) return void this.held.push(line);
    this.clearProgress();
    process.stderr.write(`${printable(line)}\n`);
  }
}
