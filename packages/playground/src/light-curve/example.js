/**
 * Three seasons of a pulsating star with a period of 0.5673 days, seen on some nights.
 * @returns {string}
 */
export function exampleTable() {
  let seed = 2024;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const rows = ['mjd,mag,mag_err'];
  for (let night = 0; night < 1000; night++) {
    if (night % 365 > 220 || random() > 0.45) continue;
    const time = 60000 + night + 0.4 * random();
    const error = 0.015 + 0.035 * random();
    let magnitude = 15.2 + 2 * error * (random() + random() + random() - 1.5);
    for (let h = 1; h <= 6; h++) magnitude -= 0.75 * 0.45 ** h * Math.sin((2 * Math.PI * h * time) / 0.5673);
    rows.push([time.toFixed(5), magnitude.toFixed(3), error.toFixed(3)].join());
  }
  return rows.join('\n');
}
