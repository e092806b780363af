import { realArrayOf, type Precision, type Reals } from '../arrays/ndarray.js';
import { allocateBlock, freeBlock, heapBuffer, type Block } from './heap.js';

// Some browsers lack the symbol. This is the stand-in that compilers use for `using`.
(Symbol as { dispose: symbol }).dispose ??= Symbol.for('Symbol.dispose');

export interface ArrayType<T> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/**
 * Owns arrays in the module's memory, and frees them together. The arrays are plain typed arrays, which kernels take
 * as pointers. They start with whatever the memory held, and must never be handed to a user.
 *
 * @example
 * using scope = new Scope();
 * const samples = scope.copy(Float64Array, input);
 */
export class Scope implements Disposable {
  readonly #blocks = new Map<number, Block>();
  #children: Scope[] = [];

  allocate<T>(Type: ArrayType<T>, length: number): T {
    const block = allocateBlock(length * Type.BYTES_PER_ELEMENT);
    this.#blocks.set(block.start, block);
    return new Type(heapBuffer() as ArrayBuffer, block.start, length);
  }

  copy<T extends { set(source: ArrayLike<number>): void }>(Type: ArrayType<T>, source: ArrayLike<number>): T {
    const array = this.allocate(Type, source.length);
    array.set(source);
    return array;
  }

  reals(precision: Precision, length: number): Reals {
    return this.allocate<Reals>(realArrayOf[precision], length);
  }

  /** Room for `count` complex numbers. */
  complexes(precision: Precision, count: number): Reals {
    return this.reals(precision, 2 * count);
  }

  copyReals(precision: Precision, source: ArrayLike<number>): Reals {
    return this.copy<Reals>(realArrayOf[precision], source);
  }

  /** Frees one of this scope's arrays early. */
  free({ byteOffset }: ArrayBufferView): void {
    const block = this.#blocks.get(byteOffset);
    if (!block) throw new Error('the array does not belong to this scope');
    this.#blocks.delete(byteOffset);
    freeBlock(block);
  }

  /** Builds something that lives as long as this scope. If the building throws, what it allocated is freed now. */
  keep<T>(build: (scope: Scope) => T): T {
    const child = new Scope();
    try {
      const built = build(child);
      this.#children.push(child);
      return built;
    } catch (error) {
      child.dispose();
      throw error;
    }
  }

  dispose(): void {
    for (const child of this.#children) child.dispose();
    for (const block of this.#blocks.values()) freeBlock(block);
    this.#children = [];
    this.#blocks.clear();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}
