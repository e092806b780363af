import { useThreads } from '@offgrid/core-wasm';
import type { ByteSource } from '@offgrid/io';
import { badFile } from '@offgrid/io/internal';
import { answerer } from './jobs/answer.js';
import type { Job, JobName, Kind, Request } from './jobs/job.js';

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

/** The page's jobs are too small for more to help. */
const MOST_THREADS = 8;

const jobs: Record<JobName, () => Promise<unknown>> = {
  ct: async () => (await import('./ct/job.js')).openCt,
  'light-curve': async () => (await import('./light-curve/job.js')).openLightCurve,
  diffraction: async () => (await import('./diffraction/job.js')).openDiffraction,
};

/** Reads only the parts that are asked for, so that a scan may be larger than the memory. */
function sourceOf(file: Blob): ByteSource {
  const read = (offset: number, length: number): Uint8Array => {
    try {
      return new Uint8Array(new FileReaderSync().readAsArrayBuffer(file.slice(offset, offset + length)));
    } catch (cause) {
      throw badFile('the file cannot be read, or has changed since it was opened; open it again', cause);
    }
  };
  return { size: file.size, read };
}

const threads = useThreads(Math.min(navigator.hardwareConcurrency || 1, MOST_THREADS));
const answer = answerer((reply) => postMessage(reply), sourceOf);
const loading =
  (name: JobName): Job<Kind> =>
  async (...args) =>
    ((await jobs[name]()) as Job<Kind>)(...args);

onmessage = async ({ data: request }: MessageEvent<Request<Kind>>) => {
  await threads;
  await answer(loading(request.job), request);
};
