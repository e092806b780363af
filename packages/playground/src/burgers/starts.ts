/** mean + Σ amplitude sin(2π cycles x + phase) */
interface Start {
  mean: number;
  waves: [amplitude: number, cycles: number, phase: number][];
}

const starts = {
  'one shock': { mean: 0, waves: [[1, 1, 0]] },
  'two that merge': {
    mean: 0,
    waves: [
      [1, 1, 0],
      [0.5, 2, 0],
    ],
  },
  'one that travels': { mean: 0.5, waves: [[1, 1, 0]] },
  'three, unequal': {
    mean: 0,
    waves: [
      [0.7, 1, 0],
      [0.5, 3, 1],
    ],
  },
} satisfies Record<string, Start>;

export type StartName = keyof typeof starts;
export const startNames = Object.keys(starts) as StartName[];

export function startFunction(name: StartName): (x: number) => number {
  const { mean, waves }: Start = starts[name];
  return (x) =>
    waves.reduce((sum, [size, cycles, phase]) => sum + size * Math.sin(2 * cycles * Math.PI * x + phase), mean);
}

/** The same as code, which rounds in the same way. */
export function startCode(name: StartName): string {
  const { mean, waves }: Start = starts[name];
  const terms = waves.map(
    ([size, cycles, phase]) =>
      `${size === 1 ? '' : `${size} * `}Math.sin(${2 * cycles} * Math.PI * x${phase ? ` + ${phase}` : ''})`,
  );
  return `(x) => ${[...(mean ? [mean] : []), ...terms].join(' + ')}`;
}
