// For the benchmarks only. Nothing here is promised to stay.
export { Mesh } from './waves/mesh.js';
