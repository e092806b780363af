// What the manual's examples of queues need: a Redis that is ours alone, and something to pass for Slurm.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { ensurePrograms, redisServer } from '../../../scripts/lib/system-packages.js';
import { closedPort } from '../../cluster/test/redis-server.js';
import { startRedis } from '../../cluster/test/support.js';

/** Moves an example from Redis's usual port to a free one, and starts a server there unless the example does. */
export async function withOwnRedis(code: string) {
  const urls = code.match(/rediss?:\/\/[^\s'"]*/g);
  if (!urls) return code;
  // Any other address would be somebody else's server.
  for (const url of urls) expect(url).toMatch(/^redis:\/\/(127\.0\.0\.1|\$host):6379$/);
  ensurePrograms(redisServer);
  const port = /^redis-server /m.test(code) ? await closedPort() : (await startRedis()).port;
  return code.replaceAll(/\b6379\b/g, `${port}`);
}

/** A cluster of one node, whose name is the loopback address. */
export function writeSlurmStandIns(bin: string) {
  const programs = { hostname: 'echo 127.0.0.1', srun: 'while [[ $1 == --* ]]; do shift; done\nexec "$@"' };
  for (const [name, body] of Object.entries(programs)) {
    writeFileSync(join(bin, name), `#!/usr/bin/env bash\n${body}\n`, { mode: 0o755 });
  }
}
