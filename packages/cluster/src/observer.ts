/** Hears how a run goes. */
export interface Observer {
  /** Something that was found or assumed. */
  note(message: string): void;
  /** Something that may make the result wrong. */
  warn(message: string): void;
  progress(fraction: number): void;
  /** The scan can be read and the settings are good. */
  onChecked?(): void;
  /** From now on there are temporary files, so stop the run by its signal. Until now the process could simply end. */
  onWriting?(): void;
}
