import { expect, it } from 'vitest';
import { TimeLeft } from './time-left.js';

function after(...readings: [seconds: number, fraction: number][]) {
  const timeLeft = new TimeLeft();
  for (const [seconds, fraction] of readings) timeLeft.record(1000 * seconds, fraction);
  return timeLeft.describe();
}

it('says nothing until there is a pace', () => {
  expect([after(), after([0, 0.5], [0.5, 0.6]), after([0, 0.5], [9, 0.5])]).toEqual([undefined, undefined, undefined]);
});

it('does not count what an earlier run did', () => {
  expect(after([0, 0.5], [10, 0.6])).toBe('40 s left');
  expect(after([0, 0.5], [50, 0.6])).toBe('3 min 20 s left');
  expect(after([0, 0], [50, 0.01])).toBe('1 h 22 min left');
});

it('forgets a wait for workers', () => {
  expect(after([0, 0], [3600, 0.1], [3650, 0.2], [3700, 0.3], [3750, 0.4])).toBe('5 min 0 s left');
});
