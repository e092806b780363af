import type { Files, JobName, Kind, Reply, Report, Request, Source } from './job.js';

/** Milliseconds that a stale job may run. A short one is worth showing while dragging; a long one is ended. */
const PATIENCE = 1500;

export interface SessionView<K extends Kind> {
  /** A new source has opened, and the settings are now its own. */
  opened(about: K['about']): void;
  show(report: Report<K>): void;
  progress(fraction: number): void;
  busy(isBusy: boolean): void;
  /** `refused` is the files, if they could not be opened. */
  failed(message: string, refused?: Files<Blob>): void;
}

/** The page's side of one tab's work. One request runs at a time, and of those that wait only the latest is kept. */
export class Session<K extends Kind> {
  #wanted: Request<K>;
  /** The latest request whose source opened. The page goes back to it when another source does not. */
  #good: Request<K> | undefined;
  /** A source that was refused or cancelled. It is kept so that it can be tried again, perhaps read in another way. */
  #unopened: Source<K> | undefined;
  /** `since` is when the source was open and the work began. */
  #running: { request: Request<K>; since?: number; isStale: boolean } | undefined;
  #worker: Worker | undefined;
  #openInWorker: Source<K> | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #sources = 0;

  constructor(
    job: JobName,
    private readonly view: SessionView<K>,
    private readonly startWorker: () => Worker,
  ) {
    this.#wanted = { job, source: { id: 0, files: new Map(), reading: {} }, settings: {} };
  }

  /** Those of the source that is open. */
  get settings(): K['settings'] {
    return this.#good?.settings ?? {};
  }

  /** The source that `reread` would open. */
  get source(): Source<K> {
    return this.#unopened ?? this.#wanted.source;
  }

  open(files: Files<Blob>, reading: K['reading'] = {}): void {
    this.#unopened = undefined;
    this.#wanted = { job: this.#wanted.job, source: { id: ++this.#sources, files, reading }, settings: {} };
    this.#run();
  }

  reread(change: Partial<K['reading']>): void {
    this.open(this.source.files, { ...this.source.reading, ...change });
  }

  /** A change that is made while another source opens is one to the old source's controls, and is left out. */
  change(change: Partial<K['settings']>): void {
    if (this.#good?.source !== this.#wanted.source) return;
    this.#unopened = undefined;
    this.#good = this.#wanted = { ...this.#wanted, settings: { ...this.#wanted.settings, ...change } };
    this.#run();
  }

  #run(): void {
    const running = this.#running;
    if (running?.request.source !== this.#wanted.source) {
      if (running) this.#endWorker();
      this.#send();
    } else if (!running.isStale) {
      running.isStale = true;
      this.#limitPatience();
    }
  }

  /** A synchronous call sees no message, so the only way to stop it is to end its worker. */
  cancel(): void {
    if (!this.#running) return;
    this.#giveUp();
    this.view.busy(false);
  }

  /** Does what was cancelled after all. */
  resume(): void {
    if (this.#unopened) this.reread({});
    else this.#run();
  }

  /** Opening is never cut short for this, since the next request would only have to open the source again. */
  #limitPatience(): void {
    const { since, isStale } = this.#running ?? {};
    if (!isStale || since === undefined) return;
    const replace = (): void => {
      this.#endWorker();
      this.#send();
    };
    this.#timer = setTimeout(replace, since + PATIENCE - Date.now());
  }

  #send(): void {
    if (!this.#worker) {
      const worker = (this.#worker = this.startWorker());
      const receive = (reply: Reply<K>): void => void (worker === this.#worker && this.#receive(reply));
      worker.onmessage = ({ data }) => receive(data);
      worker.onerror = worker.onmessageerror = (event: Event): void => {
        const cause = (event as ErrorEvent).message || 'it did not load, or ran out of memory';
        receive({ is: 'failed', message: `the worker stopped (${cause}); reload the page` });
      };
    }
    const since = this.#openInWorker === this.#wanted.source ? Date.now() : undefined;
    this.#running = { request: this.#wanted, since, isStale: false };
    this.#worker.postMessage(this.#wanted);
    this.view.busy(true);
  }

  #receive(reply: Reply<K>): void {
    if (!this.#running) return;
    const { isStale } = this.#running;
    const isNew = this.#good?.source !== this.#wanted.source;
    if (reply.is === 'opened') {
      this.#openInWorker = this.#wanted.source;
      this.#running.since = Date.now();
      if (!isNew) return this.#limitPatience();
      this.#good = this.#wanted = { ...this.#wanted, settings: reply.initial };
      return this.view.opened(reply.about);
    }
    if (reply.is === 'progress') return this.view.progress(reply.fraction);
    if (reply.is === 'partial') return isStale ? undefined : this.view.show(reply.report);

    clearTimeout(this.#timer);
    this.#running = undefined;
    if (reply.is === 'failed' && isNew) return this.#refuse(reply.message);
    // The next job starts first, so that it runs while this one is drawn.
    if (isStale) this.#send();
    if (reply.is !== 'failed') this.view.show(reply.report);
    else if (!isStale) this.view.failed(reply.message);
    if (!isStale) this.view.busy(false);
  }

  #refuse(message: string): void {
    // A damaged file can spoil the HDF5 library, and only a new worker has a fresh copy.
    this.#giveUp();
    this.view.failed(message, this.source.files);
    this.view.busy(false);
  }

  #giveUp(): void {
    this.#endWorker();
    if (this.#good?.source !== this.#wanted.source) this.#unopened = this.#wanted.source;
    this.#wanted = this.#good ?? this.#wanted;
  }

  #endWorker(): void {
    clearTimeout(this.#timer);
    this.#worker?.terminate();
    this.#worker = this.#running = this.#openInWorker = undefined;
  }
}
