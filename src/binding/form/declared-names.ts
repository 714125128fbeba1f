import { interned } from '../../http/interned.js';

/** A model's names. One is found by its length and then compared, since hashing a key fresh off the wire costs more. */
export class DeclaredNames {
  readonly #byLength: (string[] | undefined)[] = [];

  constructor(names: readonly string[]) {
    for (const name of names) (this.#byLength[name.length] ??= []).push(interned(name));
  }

  /** The declared string that equals the key, which is the quicker of the two from here on. */
  find(key: string): string | undefined {
    const names = key.length < this.#byLength.length ? this.#byLength[key.length] : undefined;
    if (names) for (const name of names) if (name === key) return name;
    return undefined;
  }

  has(key: string): boolean {
    return this.find(key) !== undefined;
  }
}
