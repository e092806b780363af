/**
 * Orders the rows of a matrix so that near ones come together, by halving along the widest axis. Every run of `leaf`
 * rows that starts at a multiple of `leaf` is one cell.
 */
export function orderByCells(points: Float64Array, dimension: number, leaf: number): Uint32Array {
  const count = points.length / dimension;
  const order = new Uint32Array(count);
  for (let i = 0; i < count; i++) order[i] = i;
  const keys = new Float64Array(count);
  const halve = (begin: number, end: number): void => {
    if (end - begin <= leaf) return;
    const axis = widestAxis(points, dimension, order.subarray(begin, end));
    for (let i = begin; i < end; i++) keys[i] = points[order[i] * dimension + axis];
    const middle = begin + leaf * Math.ceil((end - begin) / leaf / 2);
    partitionAt(keys, order, begin, end - 1, middle);
    halve(begin, middle);
    halve(middle, end);
  };
  halve(0, count);
  return order;
}

/** Judged by a few rows. */
function widestAxis(points: Float64Array, dimension: number, rows: Uint32Array): number {
  const step = Math.ceil(rows.length / 24);
  let [widest, most] = [0, 0];
  for (let k = 0; k < dimension && dimension > 1; k++) {
    let [low, high] = [Infinity, -Infinity];
    for (let i = 0; i < rows.length; i += step) {
      low = Math.min(low, points[rows[i] * dimension + k]);
      high = Math.max(high, points[rows[i] * dimension + k]);
    }
    if (high - low > most) [widest, most] = [k, high - low];
  }
  return widest;
}

/** Hoare's selection: afterwards no key before `place` exceeds any from there on. */
function partitionAt(keys: Float64Array, order: Uint32Array, low: number, high: number, place: number): void {
  for (let turn = 1; low < high; turn++) {
    // The golden ratio scatters the pivots, so that no order of the input is slow.
    const pivot = keys[low + Math.floor(((turn * 0.618034) % 1) * (high - low))];
    let i = low;
    let j = high;
    while (i <= j) {
      while (keys[i] < pivot) i++;
      while (keys[j] > pivot) j--;
      if (i > j) break;
      const key = keys[i];
      const row = order[i];
      keys[i] = keys[j];
      order[i++] = order[j];
      keys[j] = key;
      order[j--] = row;
    }
    if (place <= j) high = j;
    else if (place >= i) low = i;
    else return;
  }
}
