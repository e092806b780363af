// Puts the instrumented module, and a heap that marks its shadow, under the packages' own code.
import { afterEach, expect, vi } from 'vitest';
import type * as Heap from '../../core-wasm/src/memory/heap.js';
import type * as Loader from '../../core-wasm/src/runtime.js';
import { REDZONE, findings, loadInstrumented } from './instrumented.js';

const loader = await vi.importActual<typeof Loader>('../../core-wasm/src/runtime.js');
const { runtime, shadow, collect } = loadInstrumented(loader.load);

vi.doMock('../../core-wasm/src/runtime.js', () => ({ ...loader, runtime: () => runtime }));
const heap = await vi.importActual<typeof Heap>('../../core-wasm/src/memory/heap.js');

vi.doMock('../../core-wasm/src/memory/heap.js', () => ({
  ...heap,
  allocateBlock(bytes: number) {
    const block = heap.allocateBlock(bytes + REDZONE);
    shadow.open(block, bytes);
    return block;
  },
  freeBlock(block: Heap.Block) {
    if (!shadow.close(block)) findings.push(`the bytes past an array were overwritten, ${new Error('freed').stack}`);
    heap.freeBlock(block);
  },
}));

afterEach(() => {
  collect('a worker');
  expect(findings.splice(0)).toEqual([]);
});
