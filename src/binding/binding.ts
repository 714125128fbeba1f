import { faults, type Place } from '../errors/faults.js';
import { Refusal } from '../errors/refusal.js';
import { type Fault, requestError } from '../errors/request-error.js';
import { exceeded, type Limits } from '../http/limits.js';
import { RequestState } from '../request/request-state.js';
import type { WebRequest } from '../request/web-request.js';
import { formatFieldPath, type PathSegment } from './field-path.js';
import { FAULT_SOURCES, type FieldLookUp } from './form/field-sources.js';
import type { Sent } from './form/form-node.js';
import type { RequestForm } from './form/request-form.js';
import type { FieldShape } from './shapes/shape.js';

const LIST_GAPS = new RequestState<number>();
// A body of fewer bytes cannot make a validator hold many faults.
const LARGE_BODY = 10_000;

/** Stands for a value whose fault has been noted. */
export const INVALID = Symbol('invalid');

/** How strictly parsed data is read. */
export interface Strictness {
  readonly coerces: boolean;
  readonly refusesUnknown: boolean;
}

export const LENIENT: Strictness = { coerces: true, refusesUnknown: false };

/** What is the same each time that an argument is bound. */
export interface Origin {
  readonly source: string;
  readonly secret: boolean;
}

/** A fault, or a place where one may turn up later. It learns its path as the readers return through their parents. */
export interface Note {
  readonly serial: number;
  /** From the value up. */
  readonly path: PathSegment[];
  readonly describe: ((place: Place) => Fault) | undefined;
  secret: boolean;
  /** Set once a field with a source of its own has ended the path. */
  source: string | undefined;
}

/** What one branch of a union made of a value, held apart until it is chosen. */
export interface Attempt<Value> {
  readonly value: Value;
  readonly noted: number;
  readonly doubts: number;
  readonly hunches: number;
  readonly notes: readonly Note[];
}

type Limit = 'parameters' | 'listGaps' | 'digits' | 'faults';

const NO_NOTES: readonly Note[] = [];

/** The state of binding one argument. It holds nothing but counts until something is wrong. */
export class Binding {
  readonly limits: Limits;
  strictness: Strictness = LENIENT;
  /** The request's form, where the argument is read from it. */
  form: RequestForm | undefined = undefined;
  /** How many notes were made. A parent that sees it change while a child is read calls `nest`. */
  noted = 0;
  /** Faults that a schema is certain to find, and is left to put into its own words. */
  doubts = 0;
  /** Faults that a schema will likely find. They only help to choose a union's branch. */
  hunches = 0;
  /** How many attempts are under way, one within the other. */
  attempting = 0;
  /** What a schema last refused, or an empty object for a `oneOf` that has no branch to make. */
  refused: unknown = undefined;
  readonly #origin: Origin;
  readonly #name: string | undefined;
  readonly #request: WebRequest | undefined;
  #notes: Note[] | undefined;
  #deferred = 0;
  #exceeded: { readonly limit: Limit; readonly note: Note } | undefined;
  #memory: Map<object, unknown> | undefined;

  constructor(origin: Origin, name: string | undefined, limits: Limits, request?: WebRequest) {
    this.#origin = origin;
    this.#name = name;
    this.limits = limits;
    this.#request = request;
  }

  get mayBeLarge(): boolean {
    return (this.#request?.openedBody?.size ?? 0) > LARGE_BODY;
  }

  /** How many issues a validator need find. Undefined where the request is too small to have too many. */
  get mostIssues(): number | undefined {
    return this.mayBeLarge ? this.limits.faults : undefined;
  }

  get isExceeded(): boolean {
    return this.#exceeded !== undefined;
  }

  /** Whether further faults are only counted. */
  get isFull(): boolean {
    return (this.#notes?.length ?? 0) - this.#deferred >= Math.max(this.limits.faults, 1);
  }

  get hasFaults(): boolean {
    return this.noted > this.#deferred;
  }

  /** `path` leads from the value being read to the fault; `at` is where that value stood, if reading has moved on. */
  reject(describe: (place: Place) => Fault, path?: readonly PathSegment[], at?: Note): typeof INVALID {
    if (this.isFull) this.noted++;
    else this.#keep(describe, path, at);
    return INVALID;
  }

  invalid(expected: string, value?: unknown): typeof INVALID {
    return this.reject((place) => faults.invalid(place, expected, value));
  }

  missing(expected: string): typeof INVALID {
    return this.reject((place) => faults.missing(place, expected));
  }

  unknown(key: string): void {
    this.reject(faults.unknown, [key]);
  }

  /** The request will be refused for this alone, even where the handler takes its faults. */
  exceed(limit: Limit): typeof INVALID {
    if (this.#exceeded) this.noted++;
    else this.#exceeded = { limit, note: this.#keep(undefined) };
    return INVALID;
  }

  /** For a reader that gives a promise: the place of the value being read, for the faults that come later. */
  defer(): Note {
    this.#deferred++;
    return this.#keep(undefined);
  }

  /** Puts the notes made since `noted` was `since` under a key. */
  nest(since: number, key: PathSegment, field?: FieldShape): void {
    const notes = this.#notes ?? NO_NOTES;
    for (let index = notes.length - 1; index >= 0 && notes[index]!.serial >= since; index--) {
      const note = notes[index]!;
      if (field?.secret) note.secret = true;
      if (note.source !== undefined) continue;
      note.path.push(key);
      if (field?.from) note.source = FAULT_SOURCES[field.from];
    }
  }

  /** The paths of the faults noted since then, from the value being read down. */
  pathsSince(since: number): PathSegment[][] {
    const paths: PathSegment[][] = [];
    const notes = this.#notes ?? NO_NOTES;
    for (let index = notes.length - 1; index >= 0 && notes[index]!.serial >= since; index--) {
      if (notes[index]!.describe) paths.push(notes[index]!.path.toReversed());
    }
    return paths;
  }

  attempt<Value>(read: () => Value): Attempt<Value> {
    const { noted, doubts, hunches } = this;
    const kept = this.#notes?.length ?? 0;
    this.attempting++;
    const value = read();
    this.attempting--;
    const attempt = {
      value,
      noted: this.noted - noted,
      doubts: this.doubts - doubts,
      hunches: this.hunches - hunches,
      notes: this.noted === noted ? NO_NOTES : this.#notes!.splice(kept),
    };
    this.noted = noted;
    this.doubts = doubts;
    this.hunches = hunches;
    return attempt;
  }

  accept<Value>({ value, noted, doubts, hunches, notes }: Attempt<Value>): Value {
    for (const note of notes) this.#notes!.push({ ...note, serial: this.noted, path: [...note.path] });
    this.noted += noted;
    this.doubts += doubts;
    this.hunches += hunches;
    return value;
  }

  /** What `make` gave the first time that this binding was asked with the key. */
  once<Value>(key: object, make: () => Value): Value {
    const memory = (this.#memory ??= new Map<object, unknown>());
    if (!memory.has(key)) memory.set(key, make());
    return memory.get(key) as Value;
  }

  lookUp(find: FieldLookUp): Sent | undefined {
    return this.once(find, () => this.#request && find(this.#request, this.form));
  }

  /** Whether the request as a whole may leave so many more slots of lists unfilled. */
  allowsGaps(count: number): boolean {
    const request = this.#request;
    const total = request ? LIST_GAPS.set(request, (LIST_GAPS.get(request) ?? 0) + count) : count;
    return total <= this.limits.listGaps;
  }

  /** Named by their path within the argument, as a `BindingResult` shows them. */
  faults(): Fault[] {
    return this.#faultsUnder(undefined);
  }

  throwIfExceeded(): void {
    if (this.#exceeded)
      throw exceeded(this.limits, this.#exceeded.limit, this.#placeOf(this.#exceeded.note, this.#name));
  }

  /** Undefined where nothing is wrong. */
  refusal(): Refusal | undefined {
    if (!this.hasFaults) return undefined;
    this.throwIfExceeded();
    const kept = this.#faultsUnder(this.#name);
    return new Refusal(requestError(kept, { omitted: this.noted - this.#deferred - kept.length }));
  }

  #keep(describe: Note['describe'], path: readonly PathSegment[] = [], at?: Note): Note {
    const whole = [...path.toReversed(), ...(at?.path ?? [])];
    const note = { serial: this.noted++, path: whole, describe, secret: at?.secret ?? false, source: at?.source };
    (this.#notes ??= []).push(note);
    return note;
  }

  #faultsUnder(name: string | undefined): Fault[] {
    const found: Fault[] = [];
    for (const note of this.#notes ?? NO_NOTES) if (note.describe) found.push(note.describe(this.#placeOf(note, name)));
    return found;
  }

  #placeOf({ path, secret, source }: Note, name: string | undefined): Place {
    const whole = name === undefined || source !== undefined ? path : [...path, name];
    return {
      source: source ?? this.#origin.source,
      name: formatFieldPath(whole.toReversed()) || undefined,
      secret: secret || this.#origin.secret,
    };
  }
}
