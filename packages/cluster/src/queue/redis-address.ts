import { invalidArgument } from '@offgrid/core-wasm/internal';
import { systemReason } from '../files/file-error.js';

/** Where a Redis is. Its password is in no property, so that printing it, or an error that holds it, shows none. */
export class RedisAddress {
  /** The host and the port. */
  readonly name: string;
  readonly database: number;
  readonly #url: URL;
  readonly #username: string;
  readonly #password: string;

  constructor(text: unknown) {
    try {
      this.#url = new URL(text as string);
      this.#username = decodeURIComponent(this.#url.username);
      this.#password = decodeURIComponent(this.#url.password) || (process.env.OFFGRID_REDIS_PASSWORD ?? '');
    } catch {
      throw malformed();
    }
    const { protocol, hostname, port, pathname, search, hash } = this.#url;
    if (!/^rediss?:$/.test(protocol) || !hostname || !/^(\/\d{0,9})?$/.test(pathname) || search || hash)
      throw malformed();
    this.name = `${hostname}:${port || 6379}`;
    this.database = Number(pathname.slice(1));
  }

  clientOptions(): { host: string; port: number; db: number; username?: string; password?: string; tls?: object } {
    const { protocol, hostname, port } = this.#url;
    return {
      host: hostname.replace(/^\[|\]$/g, ''),
      port: Number(port || 6379),
      db: this.database,
      username: this.#username || undefined,
      password: this.#password || undefined,
      tls: protocol === 'rediss:' ? {} : undefined,
    };
  }

  /** An error of the client or the server, in words. A server may quote the command that it refused. */
  reasonOf(error: unknown): string {
    const cause = error instanceof AggregateError ? error.errors[0] : error;
    const text = systemReason(cause) ?? String((cause as Error)?.message ?? cause).replace(/, with args .*/s, '');
    return this.#password ? text.replaceAll(this.#password, '***') : text;
  }
}

/** It quotes nothing, since a password may be anywhere in a URL that is wrong. */
function malformed(): Error {
  return invalidArgument(
    'the Redis URL must be redis://HOST[:PORT][/DATABASE], or rediss:// for TLS; ' +
      'put a password in OFFGRID_REDIS_PASSWORD, or percent-encoded before an @',
  );
}
