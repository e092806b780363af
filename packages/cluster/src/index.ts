export { OffgridError, complex, useThreads } from '@offgrid/core-wasm';
export type { Complex, DType, Input, NDArray } from '@offgrid/core-wasm';
export { reconstructVolume, type VolumeOptions } from './reconstruct-volume.js';
export type { VolumeResult } from './run-volume.js';
export { startWorker, type VolumeWorker, type WorkerOptions } from './start-worker.js';
