import { serve, type Assignment } from './serve.js';

type NodeThreads = typeof import('node:worker_threads');

export interface StartedWorker {
  /** Resolves once the worker serves, and rejects if it cannot. */
  ready: Promise<void>;
  stop(): void;
}

/** Starts a worker from text, so that no bundler has a second file to find. */
export async function startWorker(assignment: Assignment): Promise<StartedWorker> {
  const threads = await nodeThreads();
  return threads ? startNodeWorker(threads, assignment) : startWebWorker(assignment);
}

/** Node's threads, which Deno has too. Unlike web workers, they can be told not to keep the process alive. */
async function nodeThreads(): Promise<NodeThreads | undefined> {
  const host = globalThis.process as NodeJS.Process | undefined;
  if (!host?.versions?.node) return undefined;
  // Computed, so that a bundler for the browser sees no import. Node has getBuiltinModule from 20.16 on.
  const name = ['worker', 'threads'].join('_');
  return (host.getBuiltinModule?.(name) ??
    (await import(/* @vite-ignore */ /* webpackIgnore: true */ name))) as NodeThreads;
}

function startNodeWorker({ Worker }: NodeThreads, assignment: Assignment): StartedWorker {
  const source = `(async (name) => {
    const { parentPort } = process.getBuiltinModule?.(name) ?? (await import(name));
    parentPort.once('message', (assignment) => (${serve})(assignment, parentPort));
  })('worker_threads')`;
  // The worker needs none of the flags, loaders and preloads that this process was started with.
  const worker = new Worker(source, { eval: true, execArgv: [] });
  const ready = new Promise<void>((resolve, reject) => {
    worker.on('error', reject).once('exit', reject);
    worker.once('message', () => {
      worker.unref();
      resolve();
    });
    worker.postMessage(assignment);
  });
  return { ready, stop: () => void worker.terminate() };
}

function startWebWorker(assignment: Assignment): StartedWorker {
  const source = `onmessage = ({ data }) => (${serve})(data, self);`;
  const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
  const worker = new Worker(url, { type: 'module' });
  const ready = new Promise<void>((resolve, reject) => {
    worker.onmessage = () => resolve();
    worker.onerror = (event) => {
      event.preventDefault();
      reject(event);
    };
    worker.postMessage(assignment);
  });
  return { ready: ready.finally(() => URL.revokeObjectURL(url)), stop: () => worker.terminate() };
}
