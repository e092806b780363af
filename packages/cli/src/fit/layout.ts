import type { Box } from '../plot/panel.js';

// A fit is drawn above its residuals.
export const [WIDTH, HEIGHT] = [1100, 720];
export const FIT_BOX: Box = { left: 100, top: 40, width: 900, height: 380 };
export const RESIDUAL_BOX: Box = { left: 100, top: 500, width: 900, height: 160 };
