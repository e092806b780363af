let address: string | undefined;

/**
 * A worker that is loaded from a host obeys only that host's headers. One that is loaded from a blob inherits the
 * page's content security policy, so the files that it holds cannot leave, whatever the host sends.
 */
export function startWorker(): Worker {
  const source = `import ${JSON.stringify(new URL('worker.js', import.meta.url).href)};`;
  address ??= URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
  return new Worker(address, { type: 'module' });
}
