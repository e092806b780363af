import { useThreads } from '@offgrid/core-wasm';
import { answerer } from './jobs/answer.js';
import { blobSource } from './jobs/blob-source.js';
import type { Job, JobName, Kind, Request } from './jobs/job.js';

/** The page's jobs are too small for more to help. */
const MOST_THREADS = 8;

const jobs: Record<JobName, () => Promise<unknown>> = {
  ct: async () => (await import('./ct/job.js')).openCt,
  'light-curve': async () => (await import('./light-curve/job.js')).openLightCurve,
  diffraction: async () => (await import('./diffraction/job.js')).openDiffraction,
  burgers: async () => (await import('./burgers/job.js')).openBurgers,
};

const threads = useThreads(Math.min(navigator.hardwareConcurrency || 1, MOST_THREADS));
const answer = answerer((reply) => postMessage(reply), blobSource);
const loading =
  (name: JobName): Job<Kind> =>
  async (...args) =>
    ((await jobs[name]()) as Job<Kind>)(...args);

onmessage = async ({ data: request }: MessageEvent<Request<Kind>>) => {
  await threads;
  await answer(loading(request.job), request);
};
