// For sibling packages only. Nothing here is promised to stay.
export * from './examples/errors.js';
export * from './examples/fields.js';
export * from './examples/paper.js';
