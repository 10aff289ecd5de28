import { InputError } from '@morula/ecs-core';
import type { RedisOptions } from 'ioredis';
import { decodeFrame, encodeFrame } from '../../checkpoints/format.js';

/** Which model a queue is for. */
export interface ModelIdentity {
  readonly name: string;
  /** Differs whenever its code, or morula's version, does. */
  readonly version: string;
}

/** A job in Redis. It holds data, and never code. */
export interface Mail {
  readonly version: string;
  /** Tells a study's jobs from all others. */
  readonly study: string;
  /** The jobs and their plan. */
  readonly content: string;
}

/** How the reason of a job begins that a worker has refused. */
export const REFUSED = 'another version of the model';
const CONNECT_MS = 3000;

export const queueNameOf = ({ name }: ModelIdentity): string => `morula-${name.replaceAll(/[^\w.-]/g, '_')}`;

/** JSON would lose NaN and -0. */
export const toText = (content: unknown): string =>
  Buffer.concat(encodeFrame('', content)).toString('base64');
export const fromText = (text: string): unknown =>
  decodeFrame('A message from Redis', Buffer.from(text, 'base64')).content;

/** A server. Its password is only ever in `options`. */
export class Server {
  readonly name: string;
  readonly options: RedisOptions;

  /** Without a password in the address, it takes that in the variable MORULA_REDIS_PASSWORD. */
  constructor(address: string) {
    try {
      const { protocol, hostname, port, username, password, pathname, search, hash } = new URL(address);
      if (
        !/^rediss?:$/.test(protocol) ||
        hostname === '' ||
        !/^\/?\d*$/.test(pathname) ||
        search + hash !== ''
      )
        throw new TypeError('no Redis address');
      this.name = `${protocol}//${hostname}:${port || 6379}`;
      this.options = {
        host: hostname.replaceAll(/^\[|]$/g, ''),
        port: Number(port || 6379),
        db: Number(pathname.slice(1)),
        username: decodeURIComponent(username) || undefined,
        password: decodeURIComponent(password) || process.env.MORULA_REDIS_PASSWORD || undefined,
        tls: protocol === 'rediss:' ? {} : undefined,
        connectTimeout: CONNECT_MS,
        disconnectTimeout: 200,
      };
    } catch {
      throw new InputError(
        'The address of a queue must be like redis://host:6379 or rediss://user:password@host:6380/0, with signs in the password percent-encoded.',
      );
    }
  }

  /** Throws within seconds unless it answers. */
  async check(): Promise<void> {
    const { Redis } = await import('ioredis');
    const client = new Redis({
      ...this.options,
      lazyConnect: true,
      retryStrategy: () => null,
      maxRetriesPerRequest: 0,
      commandTimeout: CONNECT_MS,
    });
    let first: unknown;
    client.on('error', (error) => (first ??= error));
    try {
      await client.connect();
      await client.ping();
      if (first !== undefined) throw first as Error;
    } catch (error) {
      const { code, message } = (first ?? error) as NodeJS.ErrnoException;
      if (/NOAUTH|WRONGPASS|AUTH/.test(message))
        throw new InputError(
          `Redis at ${this.name} refused the password, or wants one. Put it in the address, or in MORULA_REDIS_PASSWORD.`,
        );
      throw new InputError(
        `Redis at ${this.name} is unreachable (${code ?? this.withoutPassword(message)}). Start it, or check the address.`,
      );
    } finally {
      client.disconnect();
    }
  }

  withoutPassword(text: string): string {
    return this.options.password ? text.replaceAll(this.options.password, '***') : text;
  }
}
