import { randomUUID } from 'node:crypto';
import type { Context } from 'koa';
import { misdeclared } from '../errors/declaration-error.js';
import { decodeValue, encodeValue } from './codec.js';
import { checkFits, type KoaSession, saveEarly, type SessionData, sessionContext } from './koa-session.js';

const FORMAT_VERSION = 1;
const HEADER_KEY = '$web';
const ESCAPE = '~';
// koa-session drops keys that start with an underscore, and has members of its own.
const RESERVED =
  /^[_~]|^(\$web|isNew|length|populated|maxAge|externalKey|save|regenerate|commit|manuallyCommit|toJSON)$/;

/** Flash attributes that wait for a request to their target. */
export interface StoredFlash {
  readonly target: string;
  readonly expires: number;
  readonly attributes: unknown;
}

/** What is kept beside the attributes. */
interface Header {
  readonly version: number;
  id?: string | undefined;
  /** The keys whose values are encoded. Any other value is plain, and may be another middleware's. */
  encoded?: string[] | undefined;
  flash?: readonly StoredFlash[] | undefined;
}

function keyOf(name: string): string {
  return RESERVED.test(name) || name in Object.prototype ? ESCAPE + name : name;
}

function dataOf(session: KoaSession | SessionData | null): SessionData {
  return typeof session?.toJSON === 'function' ? (session as KoaSession).toJSON() : { ...session };
}

/** A user's session. Values come back as they went in: the same classes, Dates, bigints, Maps and Sets. */
export class HttpSession {
  readonly #ctx: Context;
  /** Values that were handed out or set. They may be changed in place until the session is saved. */
  readonly #live = new Map<string, unknown>();
  /** How each of those read at first, so that an untouched one does not overwrite a change to `ctx.session`. */
  readonly #asRead = new Map<string, string | undefined>();
  #header: Header;
  /** @internal */
  wasInvalidated = false;
  /** Until the next flush, `ctx.session` still holds the session that has ended. */
  #invalidated = false;
  #renewed = false;

  /** @internal */
  constructor(ctx: Context) {
    this.#ctx = ctx;
    this.#header = { version: FORMAT_VERSION, ...(this.#stored()[HEADER_KEY] as Header | undefined) };
    if (this.#header.version > FORMAT_VERSION) {
      throw misdeclared(
        `The session has format version ${this.#header.version}, and this release reads up to ${FORMAT_VERSION}`,
        'Upgrade koa-argument-resolvers in this process',
      );
    }
  }

  /** Identifies the session in your own records. It is not the cookie's value, so it grants no access. */
  get id(): string {
    return (this.#header.id ??= randomUUID());
  }

  getAttribute<Value = unknown>(name: string): Value | undefined {
    const key = keyOf(name);
    if (!this.#live.has(key)) {
      const stored = this.#stored()[key];
      const json = JSON.stringify(stored) as string | undefined;
      const isEncoded = this.#header.encoded?.includes(key);
      const value = isEncoded ? decodeValue(stored) : json === undefined ? undefined : (JSON.parse(json) as unknown);
      this.#live.set(key, value);
      this.#asRead.set(key, value === undefined ? undefined : JSON.stringify(encodeValue(value)));
    }
    return this.#live.get(key) as Value | undefined;
  }

  setAttribute(name: string, value: unknown): void {
    this.#live.set(keyOf(name), value);
    this.#asRead.delete(keyOf(name));
  }

  removeAttribute(name: string): void {
    this.setAttribute(name, undefined);
  }

  getAttributeNames(): string[] {
    const present = Object.entries({ ...this.#stored(), ...Object.fromEntries(this.#live) });
    return present
      .filter(([key, value]) => key !== HEADER_KEY && value !== undefined)
      .map(([key]) => (key.startsWith(ESCAPE) ? key.slice(1) : key));
  }

  /** Ends the session. Whatever is set afterwards starts a new one. */
  invalidate(): void {
    this.#live.clear();
    this.#asRead.clear();
    this.#header = { version: FORMAT_VERSION };
    this.#invalidated = this.wasInvalidated = true;
  }

  /** Keeps the attributes under a new id and a new store key. Call it at sign-in, against session fixation. */
  renewId(): void {
    this.#header.id = randomUUID();
    this.#renewed = true;
  }

  /** @internal */
  get flash(): readonly StoredFlash[] {
    return this.#header.flash ?? [];
  }

  /** @internal */
  set flash(flash: readonly StoredFlash[]) {
    this.#header.flash = flash.length > 0 ? flash : undefined;
  }

  /** @internal Writes the changes to `ctx.session`: all of them, or none if they cannot be kept. */
  async flush(): Promise<void> {
    const host = sessionContext(this.#ctx);
    const data = this.#changedData();
    const needsNewKey = this.#invalidated || this.#renewed;
    if (!needsNewKey && JSON.stringify(data) === JSON.stringify(dataOf(host.session))) return;
    checkFits(this.#ctx, data);
    this.#invalidated = this.#renewed = false;
    if (Object.keys(data).length === 0) {
      host.session = null;
      return;
    }
    host.session ??= {};
    const { session } = host;
    for (const key of Object.keys(dataOf(session))) if (!(key in data)) delete session[key];
    Object.assign(session, data);
    if (needsNewKey) await saveEarly(this.#ctx, () => (session as Partial<KoaSession>).regenerate?.());
  }

  #stored(): SessionData {
    return this.#invalidated ? {} : dataOf(sessionContext(this.#ctx).session);
  }

  #changedData(): SessionData {
    const data = this.#stored();
    const encoded = new Set(this.#header.encoded);
    let wrote = false;
    for (const [key, value] of this.#live) {
      const stored = value === undefined ? undefined : encodeValue(value);
      const json = JSON.stringify(stored) as string | undefined;
      if (this.#asRead.has(key) && this.#asRead.get(key) === json) continue;
      wrote = true;
      if (stored === undefined) delete data[key];
      else data[key] = stored;
      if (json?.includes('"$type":')) encoded.add(key);
      else encoded.delete(key);
    }
    const header = this.#header;
    header.encoded = encoded.size > 0 ? [...encoded] : undefined;
    const hasAttributes = Object.keys(data).some((key) => key !== HEADER_KEY);
    if (header.id || header.flash || (hasAttributes && (wrote || HEADER_KEY in data))) data[HEADER_KEY] = { ...header };
    else delete data[HEADER_KEY];
    return data;
  }
}
