import { expect, it } from 'vitest';
import { experiments } from './papers.js';

it.each(experiments.filter(({ shape }) => shape[0] !== 1024))(
  'has errors no larger than those of $label',
  ({ prepare, reported }) => {
    const { transform, errors } = prepare();
    const [largest, mean] = errors(transform(), 500);
    expect(largest).toBeLessThanOrEqual(reported[0]);
    expect(mean).toBeLessThanOrEqual(reported[1]);
  },
);
