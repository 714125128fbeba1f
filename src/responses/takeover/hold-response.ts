import type { ServerResponse } from 'node:http';

const STARTERS = ['writeHead', 'flushHeaders', 'write', 'end'] as const;

type Starters = Record<(typeof STARTERS)[number], (...args: unknown[]) => unknown>;

/** Runs asynchronous work between a handler's first write and the first byte sent, while headers can still change. */
export class ResponseHold {
  /** Whether the handler has begun to write. */
  touched = false;
  readonly #res: ServerResponse;
  readonly #original = {} as Starters;
  #queue: (() => unknown)[] = [];
  #state: 'holding' | 'open' | 'dropped' = 'holding';

  constructor(res: ServerResponse, beforeStart: () => Promise<void> | undefined, fail: (error: unknown) => void) {
    this.#res = res;
    const methods = res as unknown as Starters;
    for (const name of STARTERS) {
      const original = (this.#original[name] = methods[name]);
      methods[name] = (...args) => {
        if (!this.touched) {
          this.touched = true;
          const work = beforeStart();
          if (work) work.then(() => this.#replay()).catch(fail);
          else this.#state = 'open';
        }
        if (this.#state === 'open') return original.apply(res, args);
        if (this.#state === 'holding') this.#queue.push(() => original.apply(res, args));
        return name === 'write' ? false : res;
      };
    }
  }

  /** Forgets what is still held and gives the response back. */
  drop(): void {
    if (this.#state === 'holding') this.#state = 'dropped';
    this.#queue = [];
    Object.assign(this.#res, this.#original);
  }

  #replay(): void {
    if (this.#state !== 'holding') return;
    this.#state = 'open';
    for (const call of this.#queue.splice(0)) call();
    // Held writes were answered with false.
    if (!this.#res.writableNeedDrain) this.#res.emit('drain');
  }
}
