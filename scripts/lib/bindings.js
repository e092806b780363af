import { SetupError } from './shell.js';

/** The room that the module keeps for the running kernel's job. */
const JOB_BYTES = 4096;

/**
 * A kernel's signature is declared once, in C, as `KERNEL(name, Job)` and a `typedef struct { … } Job;`.
 * This file reads those and writes the TypeScript type and the memory layout of each job.
 *
 * @typedef {{ path: string, text: string }} Source
 * @typedef {{ type: string, layout: unknown[], size: number, alignment: number }} Described
 */

/** @type {Record<string, { size: number, array: string }>} */
const scalars = {
  u8: { size: 1, array: 'Uint8Array' },
  u16: { size: 2, array: 'Uint16Array' },
  u32: { size: 4, array: 'Uint32Array' },
  i32: { size: 4, array: 'Int32Array' },
  float: { size: 4, array: 'Float32Array' },
  double: { size: 8, array: 'Float64Array' },
};

/**
 * @param {Source} source
 * @returns {boolean} whether the file is compiled once for each precision
 */
export function hasTwoPrecisions({ text }) {
  return text.includes('#include "core/real.h"');
}

/**
 * @param {Source[]} sources every C file and header
 * @returns {string} the text of `generated/jobs.ts`
 */
export function writeBindings(sources) {
  const bare = sources.map(({ path, text }) => ({ path, text: text.replace(/\/\/.*|\/\*[^]*?\*\//g, '') }));
  const kernels = bare.flatMap((source) => {
    const visible = [source, ...bare.filter(({ path }) => path.endsWith('.h'))];
    return [...source.text.matchAll(/^KERNEL\((\w+), (\w+)\)/gm)].map(([, symbol, job]) => ({
      symbol,
      twoPrecisions: hasTwoPrecisions(source),
      job: describeStruct(job, visible),
    }));
  });
  const oversized = kernels.find(({ job }) => job.size > JOB_BYTES);
  if (oversized) throw new SetupError(`the job of ${oversized.symbol} is over ${JOB_BYTES} bytes; pass a pointer`);
  const types = kernels.map(({ symbol, job }) => `  ${camelCase(symbol)}: ${job.type};`);
  const layouts = kernels.map(
    ({ symbol, twoPrecisions, job }) =>
      `  ${camelCase(symbol)}: ${JSON.stringify({ symbol, twoPrecisions, fields: JSON.stringify(job.layout) })},`,
  );
  return [
    '// Generated from native/ by scripts/lib/bindings.js.',
    "import type { JobLayout } from '../kernels/job-layout.js';",
    `export const JOB_BYTES: number = ${JOB_BYTES};`,
    `export interface Jobs {\n${types.join('\n')}\n}`,
    `export const jobLayouts: Record<keyof Jobs, JobLayout> = {\n${layouts.join('\n')}\n};\n`,
  ].join('\n');
}

/**
 * Lays a struct out as the C compiler does for wasm32.
 * @param {string} name
 * @param {Source[]} visible the kernel's own file, then the headers
 * @returns {Described}
 */
function describeStruct(name, visible) {
  const pattern = new RegExp(`typedef struct \\{([^{}]*)\\} ${name};`);
  const body = visible.map(({ text }) => pattern.exec(text)?.[1]).find((match) => match !== undefined);
  if (body === undefined) throw new SetupError(`${visible[0].path}: a job cannot hold the type ${name}`);

  const members = [];
  const layout = [];
  let size = 0;
  let alignment = 1;
  for (const { base, isPointer, field, length } of readFields(body, name)) {
    const item = describeItem(base, isPointer, visible);
    const offset = roundUp(size, item.alignment);
    layout.push([camelCase(field), offset, length, item.size, ...item.layout]);
    members.push(`${camelCase(field)}: ${length ? `ArrayLike<${item.type}>` : item.type}`);
    size = offset + item.size * (length || 1);
    alignment = Math.max(alignment, item.alignment);
  }
  return { type: `{ ${members.join('; ')} }`, layout, size: roundUp(size, alignment), alignment };
}

/**
 * @param {string} body
 * @param {string} struct
 * @returns {{ base: string, isPointer: boolean, field: string, length: number }[]} `length` is 0 unless it is an array
 */
function readFields(body, struct) {
  const declarations = body.split(';').map((text) => text.replace(/\bconst\b/g, '').trim());
  return declarations.filter(Boolean).flatMap((declaration) => {
    const [base] = declaration.split(/[\s*]/);
    return declaration
      .slice(base.length)
      .split(',')
      .map((declarator) => {
        const match = /^\s*(\*?)\s*(\w+)(?:\[(\d+)\])?\s*$/.exec(declarator);
        if (!match)
          throw new SetupError(`${struct}: cannot read "${declaration}"; an array's length must be a numeral`);
        return { base, isPointer: match[1] === '*', field: match[2], length: Number(match[3] ?? 0) };
      });
  });
}

/**
 * @param {string} base
 * @param {boolean} isPointer
 * @param {Source[]} visible
 * @returns {Described}
 */
function describeItem(base, isPointer, visible) {
  const scalar = scalars[base];
  if (isPointer) {
    const array = base === 'real' ? 'Float32Array | Float64Array' : (scalar?.array ?? 'ArrayBufferView');
    return { type: `${array} | null`, layout: [base === 'real' ? 'reals' : 'pointer'], size: 4, alignment: 4 };
  }
  if (base === 'bool') return { type: 'boolean', layout: ['u8'], size: 1, alignment: 1 };
  if (scalar) return { type: 'number', layout: [base], size: scalar.size, alignment: scalar.size };
  const struct = describeStruct(base, visible);
  return { ...struct, layout: [struct.layout] };
}

/** @type {(value: number, step: number) => number} */
const roundUp = (value, step) => Math.ceil(value / step) * step;

/** @type {(name: string) => string} */
const camelCase = (name) => name.replace(/_(\w)/g, (_, letter) => letter.toUpperCase());
