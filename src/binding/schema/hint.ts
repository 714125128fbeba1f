import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { ConversionService } from '../conversion/conversion-service.js';
import type { Converter, JsonSchema } from '../types.js';
import { dereference, jsonSchemaOf, NATIVE } from './json-schema.js';

/** In the order in which text is tried. */
const TYPES = [
  ['number', Number],
  ['bigint', BigInt],
  ['boolean', Boolean],
  ['date', Date],
] as const;

interface Document {
  readonly root: JsonSchema;
  readonly conversions: ConversionService;
}

function isObject(value: unknown): value is JsonSchema {
  return typeof value === 'object' && value !== null;
}

/** What one place in a schema can take, over all its alternatives: enough to turn text into that. */
export class Hint {
  /** `string`, `number`, `bigint`, `boolean`, `date`, `array`, `object`, `null` or `any`. */
  readonly kinds = new Set<string>();
  readonly takesText: boolean;
  readonly takesNumber: boolean;
  readonly takesList: boolean;
  /** For text that the schema does not take as it is. */
  readonly converters: readonly Converter[];
  readonly #document: Document;
  readonly #alternatives: JsonSchema[] = [];
  readonly #choices: string[] = [];
  #properties: Map<string, Hint> | undefined;
  #inOrder: [string, Hint][] | undefined;
  #items: Hint[] | undefined;
  #rest: Hint | null | undefined;

  constructor(schemas: readonly unknown[], document: Document) {
    this.#document = document;
    const seen = new Set<unknown>();
    for (const schema of schemas) this.#add(schema, seen);
    this.takesText = this.kinds.has('string') || this.kinds.has('any');
    this.takesNumber = this.kinds.has('number');
    this.takesList = this.kinds.has('array');
    const types: unknown[] = TYPES.filter(([kind]) => this.kinds.has(kind)).map(([, type]) => type);
    if (this.#choices.length > 0) types.unshift(this.#choices);
    this.converters = types.flatMap((type) => document.conversions.converterFor(type) ?? []);
  }

  /** Children are made when first needed, since a schema may refer to itself. */
  get properties(): ReadonlyMap<string, Hint> {
    if (this.#properties) return this.#properties;
    const declared = this.#alternatives.map(({ properties }) => (properties ?? {}) as JsonSchema);
    const names = new Set(declared.flatMap(Object.keys));
    const hintOf = (name: string): Hint =>
      this.#child(declared.filter((all) => Object.hasOwn(all, name)).map((all) => all[name]));
    return (this.#properties = new Map([...names].map((name) => [name, hintOf(name)])));
  }

  /** The hint for an object's key. Keys mostly come in the order declared, which spares a look-up. */
  property(key: string, position: number): Hint | undefined {
    const expected = (this.#inOrder ??= [...this.properties])[position];
    return expected !== undefined && expected[0] === key ? expected[1] : (this.properties.get(key) ?? this.rest);
  }

  /** For the properties that are not declared by name. */
  get rest(): Hint | undefined {
    if (this.#rest === undefined) {
      const schemas = this.#alternatives
        .flatMap((schema) => [schema.additionalProperties, ...Object.values(schema.patternProperties ?? {})])
        .filter(isObject);
      this.#rest = schemas.length > 0 ? this.#child(schemas) : null;
    }
    return this.#rest ?? undefined;
  }

  item(index: number): Hint {
    if (!this.#items) {
      const lists = this.#alternatives.filter(({ type }) => [type].flat().includes('array'));
      const prefixOf = (list: JsonSchema): unknown[] => (list.prefixItems ?? []) as unknown[];
      const length = Math.max(0, ...lists.map((list) => prefixOf(list).length)) + 1;
      this.#items = Array.from({ length }, (_, at) =>
        this.#child(lists.map((it) => prefixOf(it)[at] ?? it.items ?? {})),
      );
    }
    return this.#items[Math.min(index, this.#items.length - 1)]!;
  }

  /** Whether it takes nothing but objects, which one text cannot give. */
  get isObjectOnly(): boolean {
    return this.kinds.has('object') && this.converters.length === 0 && !this.takesText && !this.kinds.has('array');
  }

  #child(schemas: readonly unknown[]): Hint {
    return new Hint(schemas, this.#document);
  }

  #add(schema: unknown, seen: Set<unknown>): void {
    if (!isObject(schema) || seen.has(schema)) return;
    seen.add(schema);
    const native = schema[NATIVE];
    if (typeof native === 'string') return void this.kinds.add(native);
    this.#alternatives.push(schema);
    const { $ref, anyOf = [], oneOf = [], allOf = [], type } = schema;
    const branches = [
      anyOf,
      oneOf,
      allOf,
      typeof $ref === 'string' ? dereference(this.#document.root, $ref) : [],
    ].flat();
    for (const branch of branches) this.#add(branch, seen);
    const literals = 'const' in schema ? [schema.const] : (schema.enum as unknown[] | undefined);
    for (const literal of literals ?? []) {
      if (typeof literal === 'string') this.#choices.push(literal);
      else this.kinds.add(literal === null ? 'null' : typeof literal);
    }
    if (literals) return;
    for (const name of [type ?? []].flat() as string[]) this.kinds.add(name === 'integer' ? 'number' : name);
    if (type === undefined && branches.length === 0) this.kinds.add('any');
  }
}

const documents = new WeakMap<StandardSchemaV1, JsonSchema | undefined>();

export function hintFor(schema: StandardSchemaV1, conversions: ConversionService): Hint | undefined {
  if (!documents.has(schema)) documents.set(schema, jsonSchemaOf(schema));
  const root = documents.get(schema);
  return root && new Hint([root], { root, conversions });
}
