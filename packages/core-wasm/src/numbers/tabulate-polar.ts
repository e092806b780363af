/** Complex numbers from their angles and sizes, interleaved. With no sizes, that is each angle's cosine and sine. */
export function tabulatePolar(
  count: number,
  angleAt: (index: number) => number,
  sizeAt: (index: number) => number = () => 1,
): Float64Array {
  const table = new Float64Array(2 * count);
  for (let index = 0; index < count; index++) {
    const angle = angleAt(index);
    const size = sizeAt(index);
    table[2 * index] = size * Math.cos(angle);
    table[2 * index + 1] = size * Math.sin(angle);
  }
  return table;
}
