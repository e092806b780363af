import { Scope } from '@offgrid/core-wasm/internal';
import type { Geometry } from '../../geometry/geometry.js';
import type { RealArray } from '../../geometry/stacks.js';
import type { SliceJob } from '../../map-slices.js';
import type { Attenuation } from '../read-attenuation.js';
import { RayTracer } from './ray-tracer.js';

/** The projector that OSEM uses, or its adjoint, on the caller's stack. */
export function traceLinearly(
  direction: 'project' | 'backproject',
  job: SliceJob,
  attenuation: Attenuation,
  geometry: Geometry,
): RealArray {
  using scope = new Scope();
  const tracer = new RayTracer(scope, geometry, job.input);
  const [from, to] = direction === 'project' ? [tracer.images, tracer.sinograms] : [tracer.sinograms, tracer.sums];
  return tracer.mapGroups(job, attenuation, ({ sources, targets }) => {
    sources.forEach((source, i) => tracer.load(source, from, i, 1));
    tracer.trace(direction, [...geometry.angles.keys()]);
    targets.forEach((target, i) => tracer.unload(target, to, i, geometry.pixelSize));
  });
}
