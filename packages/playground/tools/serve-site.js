import { once } from 'node:events';
import { createServer } from 'node:http';
import { extname } from 'node:path';

/** With these, a page may share memory between threads. */
const isolation = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };
/** @type {Record<string, string>} */
const types = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };

/**
 * Serves files from memory, on loopback only. It never reads the disk.
 * @param {ReadonlyMap<string, Uint8Array>} files
 * @param {{ port?: number, isIsolated?: boolean }} [options] port 0 is any free one
 * @returns {Promise<{ address: string, server: import('node:http').Server }>}
 */
export async function serveSite(files, { port = 0, isIsolated = true } = {}) {
  const server = createServer(({ url = '/' }, response) => {
    const name = url
      .split('?')[0]
      .slice(1)
      .replace(/(?<=^|\/)$/, 'index.html');
    const body = files.get(name);
    const type = (body && types[extname(name)]) ?? 'text/plain';
    const headers = { 'Content-Type': `${type}; charset=utf-8`, 'Cache-Control': 'no-cache' };
    response.writeHead(body ? 200 : 404, { ...headers, ...(isIsolated && isolation) }).end(body ?? 'not found\n');
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const bound = /** @type {import('node:net').AddressInfo} */ (server.address());
  return { address: `http://127.0.0.1:${bound.port}/`, server };
}
