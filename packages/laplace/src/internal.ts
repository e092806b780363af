// For sibling packages only. Nothing here is promised to stay.
//
// const exponents = [0, 1].map((axis) => ({ re: columnOf(rates[axis]), im: columnOf(frequencies[axis]) }));
// const transform = createModeLaplace(scope, { exponents, modes: [n, n], tolerance });
// transform.toExponents(image, values, { real: true });
// transform.toNodes(values, image, { real: true, conjugate: true }); // its adjoint
export type { LaplaceTransform } from './blocks/block-sum.js';
export { columnOf } from './cloud.js';
export { createModeLaplace } from './create-transform.js';
export { TOLERANCE_FLOOR } from './limits.js';
