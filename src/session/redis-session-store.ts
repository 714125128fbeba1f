import { messageOf } from '../errors/declaration-error.js';
import { UnavailableError } from '../errors/unavailable-error.js';
import type { SessionStore } from './sessions.js';

/** What the store needs of an ioredis client or cluster. */
export interface RedisClient {
  readonly status: string;
  get(key: string): Promise<string | null>;
  set(key: string, value: string, unit: 'PX', millis: number): Promise<unknown>;
  del(key: string): Promise<unknown>;
}

export interface RedisSessionStoreOptions {
  /** Default: `session:`. */
  readonly prefix?: string;
  /** How long a request waits for Redis before it fails with 503. Default: 1,000. */
  readonly timeoutMillis?: number;
}

// Redis cannot know when a browser closes.
const BROWSER_SESSION_MILLIS = 24 * 3600 * 1000;
const DISCONNECTED = new Set(['reconnecting', 'close', 'end']);

/** Keeps sessions in Redis, for several processes. The client stays yours to open and close. */
export class RedisSessionStore implements SessionStore {
  readonly #client: RedisClient;
  readonly #prefix: string;
  readonly #timeoutMillis: number;

  constructor(client: RedisClient, { prefix = 'session:', timeoutMillis = 1000 }: RedisSessionStoreOptions = {}) {
    this.#client = client;
    this.#prefix = prefix;
    this.#timeoutMillis = timeoutMillis;
  }

  async get(key: string): Promise<unknown> {
    const json = await this.#promptly(() => this.#client.get(this.#prefix + key));
    return json === null ? undefined : (JSON.parse(json) as unknown);
  }

  async set(key: string, data: unknown, maxAge: number | 'session'): Promise<void> {
    const millis = maxAge === 'session' ? BROWSER_SESSION_MILLIS : Math.ceil(maxAge);
    await this.#promptly(() => this.#client.set(this.#prefix + key, JSON.stringify(data), 'PX', millis));
  }

  async destroy(key: string): Promise<void> {
    await this.#promptly(() => this.#client.del(this.#prefix + key));
  }

  async #promptly<T>(command: () => Promise<T>): Promise<T> {
    let timer: NodeJS.Timeout | undefined;
    try {
      // ioredis would queue the command, and run it long after its request has failed.
      if (DISCONNECTED.has(this.#client.status)) throw new Error('not connected');
      const timeout = new Promise<never>((_, reject) => {
        timer = setTimeout(() => reject(new Error(`no answer in ${this.#timeoutMillis} ms`)), this.#timeoutMillis);
      });
      return await Promise.race([command(), timeout]);
    } catch (error) {
      throw new UnavailableError(`The Redis session store is unavailable: ${messageOf(error)}`, error);
    } finally {
      clearTimeout(timer);
    }
  }
}
