import type { JsonSchema } from '../binding/types.js';

/** How a component would like to be named. */
export interface Naming {
  readonly id: string;
  /** Tells it from another form of the same type, as `Output` does. */
  readonly suffix: string;
  /** Of the forms of one type, the lowest gets the name without a suffix. */
  readonly rank: number;
}

/** Stands where a `$ref` has its text, since names are given only when all components are known. */
export class Component {
  /** Public, so that a deep comparison tells two apart. */
  readonly number: number;
  readonly #naming: Naming;
  #name = '';
  #schema: JsonSchema = {};

  constructor(number: number, naming: Naming) {
    this.number = number;
    this.#naming = naming;
  }

  get naming(): Naming {
    return this.#naming;
  }

  get schema(): JsonSchema {
    return this.#schema;
  }

  define(schema: JsonSchema): void {
    this.#schema = schema;
  }

  call(name: string): void {
    this.#name = name;
  }

  toJSON(): string {
    return `#/components/schemas/${this.#name}`;
  }
}

/** A document's named schemas. Those of one id that say the same become one. */
export class Components {
  readonly #all: Component[] = [];

  add(naming: Naming): Component {
    const component = new Component(this.#all.length, naming);
    this.#all.push(component);
    return component;
  }

  /** Gives each its name, after which references can be written. */
  named(): Record<string, JsonSchema> {
    const groups = this.#groups();
    const names = new Map<string, string>();
    const schemas = new Map<string, JsonSchema>();
    for (const component of this.#all.toSorted((a, b) => a.naming.rank - b.naming.rank)) {
      const group = groups[component.number]!;
      if (!names.has(group)) {
        names.set(group, freeName(component.naming, schemas));
        schemas.set(names.get(group)!, component.schema);
      }
      component.call(names.get(group)!);
    }
    return Object.fromEntries(schemas);
  }

  /** Components may refer to each other in cycles, so all of one id count as alike until something tells them apart. */
  #groups(): string[] {
    let groups = this.#all.map(({ naming }) => naming.id);
    for (;;) {
      const known = groups;
      const numbers = new Map<string, string>();
      function withGroups(this: Record<string, unknown>, key: string, value: unknown): unknown {
        const original = this[key];
        return original instanceof Component ? known[original.number] : value;
      }
      groups = this.#all.map(({ number, schema }) => {
        const text = JSON.stringify([known[number], schema], withGroups);
        if (!numbers.has(text)) numbers.set(text, String(numbers.size));
        return numbers.get(text)!;
      });
      if (numbers.size === new Set(known).size) return groups;
    }
  }
}

function freeName({ id, suffix }: Naming, taken: ReadonlyMap<string, unknown>): string {
  const plain = id.replace(/[^\w.-]/g, '_') || 'Schema';
  let name = taken.has(plain) ? plain + suffix : plain;
  for (let count = 2; taken.has(name); count++) name = `${plain}${suffix}${count}`;
  return name;
}
