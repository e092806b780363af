import { threadCount } from '@offgrid/core-wasm/internal';
import type { ByteSource } from '@offgrid/io';
import { inPageTerms } from './in-page-terms.js';
import type { Job, Kind, Opened, Reply, Report, Request } from './job.js';
import { RemarkList } from './remarks.js';

/** Milliseconds between two reports of progress. */
const PAUSE = 80;

/** A worker's side: a function that answers one request at a time, and keeps the latest source open. */
export function answerer<K extends Kind>(
  reply: (reply: Reply<K>) => void,
  sourceOf: (file: Blob) => ByteSource,
): (job: Job<K>, request: Request<K>) => Promise<void> {
  let current: { id: number; opened: Opened<K>; remarks: RemarkList } | undefined;

  async function open(job: Job<K>, { source }: Request<K>): Promise<NonNullable<typeof current>> {
    if (current?.id === source.id) return current;
    current?.opened.dispose?.();
    current = undefined;
    const remarks = new RemarkList();
    const files = new Map([...source.files].map(([path, file]) => [path, sourceOf(file)]));
    const opened = await job(files, source.reading, remarks);
    reply({ is: 'opened', about: opened.about, initial: opened.initial });
    return (current = { id: source.id, opened, remarks });
  }

  return async (job, request) => {
    try {
      const { opened, remarks } = await open(job, request);
      const notes = new RemarkList();
      remarks.repeatTo(notes);
      const start = performance.now();
      let lastProgress = start;
      const reportOf = (result: K['result']): Report<K> => ({
        result,
        notes: notes.notes,
        warnings: notes.warnings,
        milliseconds: performance.now() - start,
        threads: threadCount(),
      });
      const onProgress = (fraction: number): void => {
        if (performance.now() - lastProgress < PAUSE) return;
        lastProgress = performance.now();
        reply({ is: 'progress', fraction });
      };
      const onPartial = (result: K['result']): void => reply({ is: 'partial', report: reportOf(result) });
      const result = opened.run({ ...opened.initial, ...request.settings }, { notes, onProgress, onPartial });
      reply({ is: 'done', report: reportOf(result) });
    } catch (error) {
      reply({ is: 'failed', message: inPageTerms(error instanceof Error ? error.message : String(error)) });
    }
  };
}
