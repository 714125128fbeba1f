import type { ServerResponse } from 'node:http';

const STARTERS = ['writeHead', 'flushHeaders', 'write', 'end'] as const;

type Starter = (typeof STARTERS)[number];
type Starters = Record<Starter, (...args: unknown[]) => unknown>;

interface HoldOptions {
  /** Runs between the handler's first write and the first byte sent, while headers can still change. */
  beforeStart(): Promise<void> | undefined;
  fail(error: unknown): void;
  /** Given for HEAD. Tells the handler that no body is wanted, and returns the error that its writes meet. */
  readonly refuseBody: (() => unknown) | undefined;
}

/** Stands between a handler and the response that it writes. */
export class ResponseHold {
  /** Whether the handler has begun to write. */
  touched = false;
  readonly #res: ServerResponse;
  readonly #options: HoldOptions;
  readonly #original = {} as Starters;
  #queue: (() => unknown)[] = [];
  #state: 'holding' | 'open' | 'dropped' = 'holding';

  constructor(res: ServerResponse, options: HoldOptions) {
    this.#res = res;
    this.#options = options;
    const methods = res as unknown as Starters;
    for (const name of STARTERS) {
      this.#original[name] = methods[name];
      methods[name] = (...args) => {
        if (!this.touched) this.#start();
        if (this.#state === 'open') return this.#pass(name, args);
        if (this.#state === 'holding') this.#queue.push(() => this.#pass(name, args));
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

  #start(): void {
    this.touched = true;
    const work = this.#options.beforeStart();
    if (work) work.then(() => this.#replay()).catch((error: unknown) => this.#options.fail(error));
    else this.#state = 'open';
  }

  #pass(name: Starter, args: unknown[]): unknown {
    const res = this.#res;
    const { refuseBody } = this.#options;
    const staysAsItIs = name === 'writeHead' || (name === 'end' && !res.writableEnded);
    if (!refuseBody || staysAsItIs) return this.#original[name].apply(res, args);
    const error = refuseBody();
    // Node drops each write to a HEAD response, and keeps the headers back until an end that may never come.
    if (!res.writableEnded) this.#original.end.call(res);
    const callback = args.at(-1);
    process.nextTick(() => {
      if (typeof callback === 'function') callback(error);
      res.emit('error', error);
    });
    return false;
  }

  #replay(): void {
    if (this.#state !== 'holding') return;
    this.#state = 'open';
    let hasRoom = true;
    for (const call of this.#queue.splice(0)) if (call() === false) hasRoom = false;
    // Held writes were answered with false.
    if (hasRoom) this.#res.emit('drain');
  }
}
