// u_tt = c² Δu by Fourier collocation and Taylor series, as a reference for tests and benchmarks only.
import { fft, ifft, type NDArray } from '@offgrid/core-wasm';

type Surface = (x: number, y: number) => number;

/** Gives u and u_t at `time` on a size × size grid, with that grid's points. The speed must be below 2. */
export function fourierWaves(speed: Surface, start: { u: Surface; ut: Surface }, time: number, size: number) {
  const grid = new Float64Array(size * size);
  const [x, y] = [grid.map((_, i) => (i % size) / size), grid.map((_, i) => Math.floor(i / size) / size)];
  const wavenumber = (turn: number) => 2 * Math.PI * size * (turn > 0.5 ? turn - 1 : turn);
  const laplacian = grid.map((_, i) => -(wavenumber(x[i]) ** 2) - wavenumber(y[i]) ** 2);
  const squared = grid.map((_, i) => speed(x[i], y[i]) ** 2);
  const weigh = ({ data }: NDArray, factors: Float64Array, scale: number): NDArray => {
    for (let i = 0; i < data.length; i++) data[i] *= factors[i >> 1] * scale;
    return { data, shape: [size, size], dtype: 'complex128' };
  };

  // The operator is real, so u and u_t ride together as one complex field.
  const state = new Float64Array(2 * grid.length).map((_, i) => (i % 2 ? start.ut : start.u)(x[i >> 1], y[i >> 1]));
  const steps = Math.ceil(time * size * 1.5);
  const dt = time / steps;
  for (let step = 0; step < steps; step++) {
    let term: NDArray = { data: state.slice(), shape: [size, size], dtype: 'complex128' };
    state.fill(0);
    for (let k = 0; k < 32; k += 2) {
      const { data } = term;
      for (let i = 0; i < data.length; i += 2) {
        state[i] += data[i] + (data[i + 1] * dt) / (k + 1);
        state[i + 1] += data[i + 1] + (data[i] * k) / dt;
      }
      term = weigh(ifft(weigh(fft(term), laplacian, 1)), squared, (dt * dt) / ((k + 1) * (k + 2)));
    }
  }
  return { points: [x, y], u: grid.map((_, i) => state[2 * i]), ut: grid.map((_, i) => state[2 * i + 1]) };
}
