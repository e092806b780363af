export { complex } from './arrays/complex.js';
export type { Complex, ComplexDType, DType, Input, NDArray, RealDType } from './arrays/ndarray.js';
export type { ProgressOptions } from './checks/progress.js';
export { fft, ifft, type FftOptions } from './fft/fft.js';
export { memoryInUse } from './memory/heap.js';
export { OffgridError, type ErrorCode } from './offgrid-error.js';
export { useThreads } from './threads/use-threads.js';
