// The heap's part of AddressSanitizer's shadow memory. address-runtime.c says what the values mean.

/** What a kernel may read past an array, as docs/architecture.md promises. */
const READABLE = 64;
const FORBIDDEN = 0xfa;
const FREED = 0xfd;
/** As a float it is NaN, and as an index it is out of range, so a kernel that uses what nobody wrote goes wrong. */
const UNWRITTEN = 0xff;
/** Larger arrays are only ballast in tests, and filling them would map their pages. */
const MOST_FILLED = 2 ** 27;

interface Block {
  start: number;
  size: number;
}

export class Shadow {
  readonly #memory: WebAssembly.Memory;
  /** The live blocks by their start, with the bytes that were asked for. */
  readonly #live = new Map<number, number>();
  #bytes = new Uint8Array();
  #poisonedTo: number;

  constructor(memory: WebAssembly.Memory, heapStart: number) {
    this.#memory = memory;
    this.#poisonedTo = heapStart;
    this.#coverNewPages();
  }

  open({ start, size }: Block, length: number) {
    this.#coverNewPages();
    this.#live.set(start, length);
    const end = start + length;
    const [last, part] = [Math.floor(end / 8), end % 8];
    this.#mark(start, start + size, FORBIDDEN);
    this.#bytes.fill(0, start / 8, last).fill(0x10, last, last + READABLE / 8);
    this.#bytes[last] = 0x10 + part;
    this.#bytes[last + READABLE / 8] = 0x20 + part;
    this.#bytes.fill(UNWRITTEN, length > MOST_FILLED ? end : start, start + size);
  }

  /** Says whether the bytes past the array are as they were. That covers LAPACK, which is not instrumented. */
  close({ start, size }: Block) {
    const end = start + (this.#live.get(start) ?? 0);
    this.#live.delete(start);
    this.#mark(start, start + size, FREED);
    return this.#bytes.subarray(end, start + size).every((byte) => byte === UNWRITTEN);
  }

  /** A trap leaves the marks of the frames that were on the stack. */
  clear(from: number, to: number) {
    this.#mark(from, to, 0);
  }

  describe(address: number) {
    const mark = this.#bytes[address >>> 3];
    if (address < 2 ** 29) return 'near null, or through a wild pointer';
    if (mark === FREED) return 'in freed memory';
    const starts = [...this.#live.keys()];
    const next = starts.find((start) => start > address && start - address <= READABLE);
    if (next) return `${next - address} bytes before an array`;
    const start = starts.reduce((best, other) => (other <= address ? Math.max(best, other) : best), 0);
    if (!start) return 'beside a variable on the stack or a global one';
    return `at byte ${address - start} of an array of ${this.#live.get(start)} bytes`;
  }

  #coverNewPages() {
    if (this.#bytes.length === this.#memory.buffer.byteLength) return;
    this.#bytes = new Uint8Array(this.#memory.buffer);
    this.#mark(this.#poisonedTo, this.#bytes.length, FORBIDDEN);
    this.#poisonedTo = this.#bytes.length;
  }

  #mark(from: number, to: number, value: number) {
    this.#bytes.fill(value, from / 8, to / 8);
  }
}
