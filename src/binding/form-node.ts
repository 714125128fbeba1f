import { refusals } from '../errors/faults.js';
import { exceeded, type Limits } from '../http/limits.js';
import type { MultipartFile } from '../http/multipart/multipart-file.js';
import type { PathVariables } from '../http/url/path-variables.js';
import { headOf, parseFieldPath } from './field-path.js';

/** Of several entries for one field, those with the lowest rank count. */
const RANK = { parameter: 0, pathVariable: 1, fieldDefault: 2, reset: 3 } as const;

interface Entry {
  readonly path: readonly string[];
  readonly rank: number;
  readonly values: readonly (string | MultipartFile)[];
}

export interface FormData {
  readonly parameters: ReadonlyMap<string, readonly string[]>;
  readonly files?: ReadonlyMap<string, readonly MultipartFile[]> | undefined;
  readonly pathVariables?: PathVariables;
}

/** The parameters under one field path. It is unfolded only as far as a declared type leads. */
export class FormNode {
  readonly #entries: Entry[];
  readonly #depth: number;

  private constructor(entries: Entry[], depth: number) {
    this.#entries = entries;
    this.#depth = depth;
  }

  static of(values: readonly (string | MultipartFile)[]): FormNode {
    return new FormNode([{ path: [], rank: RANK.parameter, values }], 0);
  }

  /** `declares` tells the root's field names, or is undefined where they are not known. */
  static from(form: FormData, declares: ((name: string) => boolean) | undefined, limits: Limits): FormNode {
    const entries: Entry[] = [];
    const isDeclared = (key: string): boolean => declares !== undefined && (declares(key) || declares(headOf(key)));
    const add = (key: string, rank: number, values: Entry['values']): void => {
      const path = declares?.(key) ? [key] : parseFieldPath(key, limits.depth);
      const place = { source: 'parameter', name: key };
      if (!path && isDeclared(key)) throw refusals.malformed(place, 'a field path', 'write a.b, a[0].b, a[key] or a[]');
      if (path && path.length > limits.depth) throw exceeded(limits, 'depth', place);
      entries.push({ path: path ?? [key], rank, values });
    };
    for (const [key, values] of form.parameters) {
      const isMarker = (key[0] === '_' || key[0] === '!') && !isDeclared(key) && isDeclared(key.slice(1));
      if (isMarker) add(key.slice(1), key[0] === '_' ? RANK.reset : RANK.fieldDefault, values);
      else add(key, RANK.parameter, values);
    }
    for (const [key, files] of form.files ?? []) add(key, RANK.parameter, files);
    for (const [name, value] of Object.entries(form.pathVariables ?? {})) {
      if (value !== undefined && (declares?.(name) ?? true)) add(name, RANK.pathVariable, [value]);
    }
    return new FormNode(entries, 0);
  }

  /** Whether all that was sent for it is a `_field` marker. */
  get isReset(): boolean {
    const entries = this.#entries;
    return entries.length > 0 && entries.every(({ rank, path }) => rank === RANK.reset && path.length === this.#depth);
  }

  /** The values sent for exactly this path. */
  values(): readonly (string | MultipartFile)[] {
    const [only] = this.#entries;
    if (this.#entries.length === 1 && only!.rank !== RANK.reset) {
      return only!.path.length === this.#depth ? only!.values : [];
    }
    const best = this.#entries.reduce((rank, entry) => Math.min(rank, entry.rank), RANK.fieldDefault as number);
    return this.#entries.flatMap(({ rank, path, values }) =>
      rank === best && path.length === this.#depth ? values : [],
    );
  }

  children(): Map<string, FormNode> {
    const children = new Map<string, FormNode>();
    for (const entry of this.#entries) {
      const key = entry.path[this.#depth];
      if (key === undefined) continue;
      const child = children.get(key);
      if (child) child.#entries.push(entry);
      else children.set(key, new FormNode([entry], this.#depth + 1));
    }
    return children;
  }
}

export function isIndex(key: string): boolean {
  return /^(0|[1-9]\d*)$/.test(key);
}
