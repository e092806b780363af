// For sibling packages only. Nothing here is promised to stay.
export * from './arrays/allocate-result.js';
export * from './arrays/elementwise.js';
export * from './arrays/ndarray.js';
export * from './arrays/read-input.js';
export * from './arrays/transfer.js';
export * from './checks/options.js';
export * from './checks/progress.js';
export { isFastLength, nextFastLength } from './fft/lengths.js';
export { transformAxis } from './fft/transform-axis.js';
export * from './fft/transform-lines.js';
export type { Jobs } from './generated/jobs.js';
export * from './kernels/kernels.js';
export { memoryLeft, peakMemoryOf, requireMemory } from './memory/heap.js';
export { Owner } from './memory/owner.js';
export { Scope } from './memory/scope.js';
export { invalidArgument, quote } from './offgrid-error.js';
export { recentlyUsed } from './recently-used.js';
export { threadCount } from './threads/use-threads.js';
