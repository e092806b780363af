// A real Redis of our own on loopback, for the tests and the benchmark.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';

/** A loopback port that this process has just opened and closed. */
export async function closedPort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** It saves nothing, so a restart loses every job. */
export class RedisServer {
  private process: ChildProcess | undefined;

  private constructor(
    readonly port: number,
    private readonly flags: string[],
  ) {}

  static async start(...flags: string[]): Promise<RedisServer> {
    const server = new RedisServer(await closedPort(), flags);
    await server.start();
    return server;
  }

  get url(): string {
    return `redis://127.0.0.1:${this.port}`;
  }

  async start(): Promise<void> {
    const storage = ['--save', '', '--dir', tmpdir(), '--dbfilename', `offgrid-none-${this.port}.rdb`];
    const flags = ['--bind', '127.0.0.1', '--port', `${this.port}`, ...storage, ...this.flags];
    const child = (this.process = spawn('redis-server', flags, { stdio: ['ignore', 'pipe', 'inherit'] }));
    let log = '';
    await new Promise<void>((resolve, reject) => {
      child.stdout.on('data', (text) => /Ready to accept/i.test((log += text)) && resolve());
      child.on('error', () => reject(new Error('redis-server is not installed; `npm test` installs it')));
      child.on('exit', () => reject(new Error(`redis-server stopped:\n${log}`)));
    });
  }

  async kill(): Promise<void> {
    const child = this.process;
    this.process = undefined;
    if (child?.kill('SIGKILL')) await once(child, 'exit');
  }
}
