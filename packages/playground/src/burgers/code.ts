import { savedName } from '../jobs/names.js';
import { literal, program } from '../jobs/program.js';
import { GRID, RATE, type Burgers } from './kind.js';
import { startCode } from './starts.js';

const available = { 'node:fs': ['writeFileSync'], '@offgrid/evolution': ['solveBurgers'] };

/** `count` is the number of times that have been reached. */
export function burgersCode({ start, viscosity, tolerance }: Burgers['settings'], count: number): string {
  const options = `{ viscosity: ${viscosity.toExponential()}, times, tolerance: ${tolerance.toExponential()} }`;
  return program(
    available,
    [
      `const initial = ${startCode(start)};`,
      `const times = Array.from({ length: ${count} }, (_, k) => k / ${RATE});`,
      `const solutions = solveBurgers(initial, ${options});`,
      'console.table(solutions.map((u, k) => ({ time: times[k], poles: u.size })));',
    ],
    [
      `const x = Array.from({ length: ${GRID + 1} }, (_, j) => j / ${GRID});`,
      'const rows = solutions.flatMap((u, k) => Array.from(u.evaluate(x), (v, j) => `${times[k]},${x[j]},${v}\\n`));',
      `writeFileSync(${literal(savedName(start, 'values.csv'))}, 'time,x,u\\n' + rows.join(''));`,
    ],
  );
}
