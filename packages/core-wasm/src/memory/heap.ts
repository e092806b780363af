import { OffgridError } from '../offgrid-error.js';
import { PAGE, runtime } from '../runtime.js';

// Kernels never allocate, so the heap's books are kept here, out of reach of a kernel that fails.

/** Blocks start on a cache line. */
const ALIGNMENT = 64;
/** A kernel may read, and ignore, this far past the end of an array. */
const SLACK = 64;
/** 32-bit addresses, less a margin so that no pointer's arithmetic wraps. */
const ADDRESS_LIMIT = 2 ** 32 - 16 * PAGE;

/** A message names the memory in use only past this, where freeing it could help. */
const WORTH_FREEING = 2 ** 26;

export interface Block {
  readonly start: number;
  readonly size: number;
}

/** Free blocks below `top`, in order of address, and never adjacent. */
const gaps: Block[] = [];
let top = 0;
let inUse = 0;
let peak = 0;
let current: ArrayBufferLike | undefined;
const buffers = new WeakSet<object>();

/**
 * The bytes now allocated in the WebAssembly module, by live plans and by the threads' stacks.
 *
 * @example
 * plan.dispose();
 * console.log(memoryInUse());
 */
export function memoryInUse(): number {
  return inUse;
}

/** The most that was in use at once during `action`, beyond what was in use before it. */
export function peakMemoryOf(action: () => void): number {
  const before = (peak = inUse);
  action();
  return peak - before;
}

export function memoryLeft(): number {
  return ADDRESS_LIMIT - inUse;
}

/** Refuses at once, before any work is done, a job that cannot fit. `what` is the subject of the message. */
export function requireMemory(bytes: number, what: string): void {
  if (!(bytes <= memoryLeft())) throw tooLarge(bytes, what);
}

/**
 * The whole memory. It is shared, so growing it detaches nothing: a view made from an earlier buffer stays valid.
 */
export function heapBuffer(): ArrayBufferLike {
  if (!current) {
    current = runtime().memory.buffer;
    buffers.add(current);
  }
  return current;
}

export function isInModule(view: ArrayBufferView): boolean {
  return view.buffer === current || buffers.has(view.buffer);
}

/** Takes the lowest gap that fits, since pages that were touched before cost no fault. */
export function allocateBlock(bytes: number): Block {
  const size = Math.ceil((bytes + SLACK) / ALIGNMENT) * ALIGNMENT;
  const index = gaps.findIndex((gap) => gap.size >= size);
  const start = index < 0 ? extend(size) : takeFromGap(index, size);
  inUse += size;
  peak = Math.max(peak, inUse);
  return { start, size };
}

export function freeBlock({ start, size }: Block): void {
  inUse -= size;
  let end = start + size;
  let index = gaps.findIndex((gap) => gap.start > start);
  if (index < 0) index = gaps.length;
  if (gaps[index]?.start === end) end += gaps.splice(index, 1)[0].size;
  if (index > 0 && gaps[index - 1].start + gaps[index - 1].size === start) start = gaps.splice(--index, 1)[0].start;
  if (end === top) top = start;
  else gaps.splice(index, 0, { start, size: end - start });
}

function takeFromGap(index: number, size: number): number {
  const gap = gaps[index];
  if (gap.size === size) gaps.splice(index, 1);
  else gaps[index] = { start: gap.start + size, size: gap.size - size };
  return gap.start;
}

function extend(size: number): number {
  const start = top || runtime().heapStart;
  if (!(start + size <= ADDRESS_LIMIT)) throw tooLarge(size, 'a working array');
  const missing = start + size - heapBuffer().byteLength;
  if (missing > 0) {
    try {
      runtime().memory.grow(Math.ceil(missing / PAGE));
    } catch (cause) {
      throw new OffgridError(
        'too-large',
        `this machine refused ${formatBytes(missing)} more memory; do the job in parts`,
        { cause },
      );
    }
    current = undefined;
  }
  top = start + size;
  return start;
}

function tooLarge(bytes: number, what: string): OffgridError {
  const taken = inUse > WORTH_FREEING ? `, of which ${formatBytes(inUse)} is taken; dispose of unused plans, or` : ';';
  return new OffgridError(
    'too-large',
    `${what} needs ${formatBytes(bytes)}, but WebAssembly has 4.29 GB in all${taken} do the job in parts`,
  );
}

function formatBytes(bytes: number): string {
  return bytes < 1e9 ? `${Math.ceil(bytes / 1e6)} MB` : `${Number((bytes / 1e9).toPrecision(3))} GB`;
}
