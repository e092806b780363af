/** The cells of one level, numbered in the order that they were added. */
export class CellSet {
  count = 0;
  /** Three indices for each cell. */
  #cells = new Float64Array(3 * 64);
  /** An open hash table of the cells' numbers. */
  #slots = new Int32Array(4 * 64).fill(-1);

  /** Copies a cell's indices into `cell`. */
  read(index: number, cell: Float64Array): Float64Array {
    for (let axis = 0; axis < 3; axis++) cell[axis] = this.#cells[3 * index + axis];
    return cell;
  }

  /** A cell's number, or −1. */
  find(cell: ArrayLike<number>): number {
    return this.#slots[this.#slotOf(cell[0], cell[1], cell[2])];
  }

  /** A cell's number, which is `count` − 1 if it is new. */
  add(cell: ArrayLike<number>): number {
    if (3 * this.count === this.#cells.length) this.#grow();
    const slot = this.#slotOf(cell[0], cell[1], cell[2]);
    if (this.#slots[slot] >= 0) return this.#slots[slot];
    for (let axis = 0; axis < 3; axis++) this.#cells[3 * this.count + axis] = cell[axis];
    return (this.#slots[slot] = this.count++);
  }

  #slotOf(x: number, y: number, z: number): number {
    const cells = this.#cells;
    const slots = this.#slots;
    const hash = Math.imul(x, 0x9e3779b1) + Math.imul(y, 0x85ebca6b) + Math.imul(z, 0xc2b2ae35);
    for (let slot = hash ^ (hash >>> 15); ; slot++) {
      slot &= slots.length - 1;
      const at = 3 * slots[slot];
      if (at < 0 || (cells[at] === x && cells[at + 1] === y && cells[at + 2] === z)) return slot;
    }
  }

  #grow(): void {
    const cells = new Float64Array(4 * this.#cells.length);
    cells.set(this.#cells);
    this.#cells = cells;
    this.#slots = new Int32Array(4 * this.#slots.length).fill(-1);
    for (let i = 0; i < this.count; i++)
      this.#slots[this.#slotOf(cells[3 * i], cells[3 * i + 1], cells[3 * i + 2])] = i;
  }
}
