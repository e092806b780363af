/**
 * The exact projections of a pod of seeds, with the axis at column 197.5.
 * @param {number} row
 * @param {Float64Array} angles
 * @returns {import('@offgrid/tomography').RealArray}
 */
export function exampleSinogram(row, angles) {
  const discs = [
    { x: 0, y: 0, radius: 174, density: 0.7 },
    { x: 0, y: 0, radius: 167, density: -0.55 },
  ];
  for (let k = 1; k <= 180; k++) {
    const [distance, turn] = [11.4 * Math.sqrt(k), 2.39996 * k + row / 90];
    const radius = 4.4 + distance / 55 + 1.9 * Math.sin(distance / 24 - row / 7);
    const density = 0.55 + 0.3 * Math.cos((2 * Math.PI * k) / 13);
    discs.push({ x: distance * Math.cos(turn), y: distance * Math.sin(turn), radius, density });
  }
  const data = new Float32Array(angles.length * 384);
  angles.forEach((angle, view) => {
    for (const { x, y, radius, density } of discs) {
      const middle = 197.5 + x * Math.cos(angle) + y * Math.sin(angle);
      // Each column takes the area of the disc that lies over it.
      for (let d = Math.round(middle - radius), before = -Math.PI / 2; d < middle + radius + 0.5; d++) {
        const s = Math.max(-1, Math.min(1, (d + 0.5 - middle) / radius));
        const area = Math.asin(s) + s * Math.sqrt(1 - s * s);
        data[view * 384 + d] += density * radius * radius * (area - before);
        before = area;
      }
    }
  });
  return { data, shape: [angles.length, 384], dtype: 'float32' };
}
