import { expect, it } from 'vitest';
import { compatibility } from './papers.js';

it("meets the compatibility condition better than Bal and Moireau's 4e-3, and only with the right map", () => {
  const { sharp, smooth, wrong } = compatibility();
  expect(Math.max(sharp, smooth)).toBeLessThan(4e-3);
  expect(wrong).toBeGreaterThan(1e-2);
}, 60_000);
