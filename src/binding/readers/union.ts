import type { Attempt, Binding } from '../binding.js';
import type { Sent } from '../form/form-node.js';
import type { Shape, UnionShape } from '../shapes/shape.js';
import { isKeyed, isSequence, isText, optionsOf, takesList, takesObject } from '../shapes/traits.js';
import { plainOf } from './any.js';
import { doubt, type Read, type Reader, type Setting } from './reader.js';

const SCALAR_ORDER = ['string', 'number', 'bigint', 'boolean'];

/** The order in which one text is tried: as text, as other single values, and last as a list or an object. */
function rankOf(branch: Shape): number {
  const ranks = optionsOf(branch).map((option) => {
    if (isText(option)) return -1;
    if (isSequence(option)) return 11;
    if (option.kind !== 'scalar') return isKeyed(option) ? 10 : 9;
    const name = option.choices ? typeof option.choices[0] : (option.type as { name: string }).name.toLowerCase();
    return SCALAR_ORDER.includes(name) ? SCALAR_ORDER.indexOf(name) : SCALAR_ORDER.length;
  });
  return Math.min(12, ...ranks);
}

function faultsOf({ noted, doubts, hunches }: Attempt<Read>): number {
  return noted + doubts + hunches;
}

/** A union within a schema. It converts for the branch that fits best, and the schema has the last word. */
export class UnionReader implements Reader {
  readonly #singleFirst: readonly Reader[];
  readonly #listsFirst: readonly Reader[];
  /** Where two branches may go into one value, nested unions would otherwise read it twice as often at each level. */
  readonly #remembers: boolean;

  constructor({ branches }: UnionShape, setting: Setting) {
    const readersOf = (shapes: readonly Shape[]): Reader[] => shapes.map((shape) => setting.readerOf(shape));
    const ranked = branches.toSorted((a, b) => rankOf(a) - rankOf(b));
    const [lists, objects] = [ranked.filter(takesList), ranked.filter(takesObject)];
    this.#singleFirst = readersOf(ranked);
    this.#listsFirst = readersOf([...new Set([...lists, ...objects, ...ranked])]);
    this.#remembers = lists.length + objects.length > 1;
  }

  text(sent: Sent, binding: Binding, existing?: unknown): Read {
    if (typeof sent !== 'string' && sent.isReset) return this.#reset(sent, binding);
    const isSingle = typeof sent === 'string' || (sent.values.length <= 1 && !sent.isItems && !sent.hasChildren);
    const readers = isSingle ? this.#singleFirst : this.#listsFirst;
    if (readers.length === 0) return doubt(plainOf(sent), binding);
    return this.#choose(sent, binding, () => best(readers, binding, (it) => it.text(sent, binding, existing)));
  }

  data(value: unknown, binding: Binding): Read {
    if (this.#singleFirst.length === 0) return doubt(value, binding);
    const read = (reader: Reader): Read => reader.data(value, binding);
    return this.#choose(value, binding, () => best(this.#singleFirst, binding, read, value));
  }

  /** A `_field` marker leaves what the first branch that has an empty value makes of it. */
  #reset(marker: Sent, binding: Binding): Read {
    const values = this.#singleFirst.map((reader) => binding.attempt(() => reader.text(marker, binding)).value);
    return values.find((value) => value !== undefined);
  }

  #choose(input: unknown, binding: Binding, find: () => Attempt<Read>): Read {
    if (!this.#remembers || binding.attempting === 0 || typeof input !== 'object') return binding.accept(find());
    const known = binding.once(this, () => new Map<unknown, Attempt<Read>>());
    if (!known.has(input)) known.set(input, find());
    return binding.accept(known.get(input)!);
  }
}

/** The first with no fault, or else with the fewest. Data that a branch takes as it is, is not converted for another. */
function best(
  readers: readonly Reader[],
  binding: Binding,
  read: (reader: Reader) => Read,
  data?: unknown,
): Attempt<Read> {
  let chosen: Attempt<Read> | undefined;
  for (const reader of readers) {
    const attempt = binding.attempt(() => read(reader));
    if (faultsOf(attempt) === 0 && (data === undefined || attempt.value === data)) return attempt;
    if (!chosen || isBetter(attempt, chosen, data)) chosen = attempt;
  }
  return chosen!;
}

/** A branch of another type altogether has one fault, but says less than one that has read into the value. */
function isBetter(attempt: Attempt<Read>, chosen: Attempt<Read>, data: unknown): boolean {
  const hasEntered = ({ value }: Attempt<Read>): boolean => typeof value === 'object' && value !== data;
  if (faultsOf(chosen) === 0 || faultsOf(attempt) === 0) return faultsOf(chosen) > 0;
  return hasEntered(attempt) === hasEntered(chosen) ? faultsOf(attempt) < faultsOf(chosen) : hasEntered(attempt);
}
