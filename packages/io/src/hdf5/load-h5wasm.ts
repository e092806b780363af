import type * as h5wasm from 'h5wasm-2';

export type H5wasm = typeof h5wasm;

let current: Promise<H5wasm> | undefined;
let copies = 0;
const crashed = new WeakSet<H5wasm>();

/** h5wasm is 4 MB, so it is loaded only for a file that needs it. */
export async function loadH5wasm(): Promise<H5wasm> {
  const loading = (current ??= whenReady(import('h5wasm-2')));
  const library = await loading;
  if (!crashed.has(library)) return library;
  // A bundle has no address for a second copy, and carries on with the first.
  if (current === loading) current = whenReady(importCopy()).catch(() => library);
  return current;
}

/** A damaged file can crash the library and spoil its memory. Files that are opened after that get a new copy. */
export function retire(library: H5wasm): void {
  crashed.add(library);
}

async function importCopy(): Promise<H5wasm> {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ `${import.meta.resolve('h5wasm-2')}?copy=${++copies}`);
}

async function whenReady(loading: Promise<H5wasm>): Promise<H5wasm> {
  const library = await loading;
  await library.ready;
  return library;
}
