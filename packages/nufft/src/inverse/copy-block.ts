import { sizeOf, type Reals } from '@offgrid/core-wasm/internal';

/**
 * Copies a row-major block into a row-major array that is no smaller, `offsets` along each axis, wrapping round at the
 * ends. An element is `width` numbers.
 */
export function copyBlock(
  block: { data: Reals; shape: readonly number[] },
  whole: { data: Reals; shape: readonly number[] },
  offsets: readonly number[],
  width: number,
): void {
  const last = block.shape.length - 1;
  const copy = (axis: number, from: number, to: number): void => {
    const [count, length] = [block.shape[axis], whole.shape[axis]];
    const first = ((offsets[axis] % length) + length) % length;
    if (axis === last) {
      const turn = from + width * Math.min(count, length - first);
      whole.data.set(block.data.subarray(from, turn), to + width * first);
      whole.data.set(block.data.subarray(turn, from + width * count), to);
      return;
    }
    const [fromStep, toStep] = [block, whole].map(({ shape }) => width * sizeOf(shape.slice(axis + 1)));
    for (let i = 0; i < count; i++) copy(axis + 1, from + i * fromStep, to + ((first + i) % length) * toStep);
  };
  copy(0, 0, 0);
}
