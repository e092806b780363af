const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Takes the first interrupt, so that a command can tidy up. A second one ends the process at once. */
export class Interrupts implements Disposable {
  private readonly controller = new AbortController();
  /** Its reason is the name of the system's signal. */
  readonly signal = this.controller.signal;

  /** Call it as late as may be: a handler cannot run during a computation, so it makes an interrupt wait. */
  listen(): void {
    for (const name of SIGNALS) process.on(name, this.take);
  }

  /** If there was an interrupt, lets it end the process as the shell expects. */
  passOn(): void {
    if (this.signal.aborted) process.kill(process.pid, this.signal.reason);
  }

  [Symbol.dispose](): void {
    for (const name of SIGNALS) process.off(name, this.take);
  }

  private readonly take = (name: NodeJS.Signals): void => {
    this[Symbol.dispose]();
    this.controller.abort(name);
  };
}
