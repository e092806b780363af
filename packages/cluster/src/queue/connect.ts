import { OffgridError } from '@offgrid/core-wasm';
import { Redis } from 'ioredis';
import type { RedisAddress } from './redis-address.js';

/** Milliseconds: for the first answer, and between attempts once a connection has been lost. */
const [PATIENCE, RETRY_PAUSE] = [5000, 500];

/** A client that has had an answer. The first attempt is the only one; after it, commands wait out any loss. */
export async function connect(address: RedisAddress): Promise<Redis> {
  const client = new Redis({
    ...address.clientOptions(),
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: () => RETRY_PAUSE,
    keepAlive: 10_000,
    // The wait for a server to hang up would otherwise keep the process for two seconds after a failure.
    disconnectTimeout: 100,
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      timer = setTimeout(() => reject(new Error(`no answer in ${PATIENCE / 1000} s`)), PATIENCE);
      // The listener stays, as the client prints any error that has none.
      client.on('error', reject);
      client
        .connect()
        .then(() => client.ping())
        .then(resolve, reject);
    });
    return client;
  } catch (error) {
    client.disconnect();
    const reason = address.reasonOf(error);
    const wayOut = /NOAUTH|WRONGPASS/.test(reason)
      ? 'give its password in OFFGRID_REDIS_PASSWORD or in the URL'
      : 'check the URL, and that the server is running';
    // The client's error is not the cause, because it carries the command, and so perhaps the password.
    throw new OffgridError(
      'bad-file',
      `cannot reach Redis at ${address.name}: ${reason.replace(/\.$/, '')}; ${wayOut}`,
    );
  } finally {
    clearTimeout(timer);
  }
}

/** Calls `onLost` once for each loss of the connection, and `onBack` when it is made again. Gives what stops that. */
export function watchConnection(client: Redis, onLost: () => void, onBack: () => void): () => void {
  let isLost = false;
  const lose = (): void => {
    if (!isLost) onLost();
    isLost = true;
  };
  const regain = (): void => {
    if (isLost) onBack();
    isLost = false;
  };
  client.on('reconnecting', lose).on('ready', regain);
  if (client.status !== 'ready') lose();
  return () => void client.off('reconnecting', lose).off('ready', regain);
}

/** Waits for what needs Redis, but not for ever, since Redis may be gone. Its failure is ignored. */
export async function briefly(action: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await Promise.race([action.catch(() => undefined), new Promise((resolve) => (timer = setTimeout(resolve, 2000)))]);
  clearTimeout(timer);
}
