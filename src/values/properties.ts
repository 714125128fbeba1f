export type PropertyValue = string | readonly string[];

/** One layer of properties. Extend it to read from somewhere else. */
export abstract class PropertySource {
  abstract get(key: string): PropertyValue | undefined;
}

/** A plain object is a layer too; nested objects give dotted keys. */
export type PropertyLayer = PropertySource | Readonly<Record<string, unknown>>;

export type Environment = Readonly<Record<string, string | undefined>>;

export class ObjectSource extends PropertySource {
  readonly #values = new Map<string, PropertyValue>();

  constructor(values: object) {
    super();
    for (const [key, value] of Object.entries(values)) this.#add(key, value);
  }

  get(key: string): PropertyValue | undefined {
    return this.#values.get(key);
  }

  #add(key: string, value: unknown): void {
    if (value === undefined || value === null) return;
    const text = textOf(value);
    if (text !== undefined) {
      this.#values.set(key, text);
    } else if (Array.isArray(value)) {
      const texts = value.map(textOf);
      if (texts.every((item) => item !== undefined)) this.#values.set(key, texts);
      value.forEach((item, index) => this.#add(`${key}[${index}]`, item));
    } else {
      for (const [name, item] of Object.entries(value)) this.#add(`${key}.${name}`, item);
    }
  }
}

function textOf(value: unknown): string | undefined {
  if (value instanceof Date) return value.toISOString();
  if (value instanceof URL) return value.href;
  return typeof value === 'object' ? undefined : String(value as string);
}

/** Serves `orders.page-size` and `orders.pageSize` from ORDERS_PAGE_SIZE or ORDERS_PAGESIZE. */
export class EnvironmentSource extends PropertySource {
  readonly #variables: Environment;

  constructor(variables: Environment) {
    super();
    this.#variables = variables;
  }

  get(key: string): string | undefined {
    const upper = (name: string): string => name.replaceAll(']', '').replace(/[.[-]/g, '_').toUpperCase();
    const names = [key, upper(key.replace(/([a-z\d])([A-Z])/g, '$1_$2')), upper(key.replaceAll('-', ''))];
    return names.map((name) => this.#variables[name]).find((value) => typeof value === 'string');
  }
}

/** The application's properties. A later layer overrides an earlier one. */
export class Properties extends PropertySource {
  readonly #layers: readonly PropertySource[];

  constructor(...layers: PropertyLayer[]) {
    super();
    this.#layers = layers.map((layer) => (layer instanceof PropertySource ? layer : new ObjectSource(layer))).reverse();
  }

  get(key: string): PropertyValue | undefined {
    for (const layer of this.#layers) {
      const value = layer.get(key);
      if (value !== undefined) return value;
    }
    return undefined;
  }
}
