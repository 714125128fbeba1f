import type { JsonSchema } from '../types.js';

/** The public shape of valibot's schemas and pipe actions. */
interface Node {
  readonly kind: string;
  readonly type: string;
  readonly entries?: Readonly<Record<string, Node>>;
  readonly item?: Node;
  readonly items?: readonly Node[];
  readonly rest?: Node;
  readonly value?: Node;
  readonly wrapped?: Node;
  readonly options?: readonly unknown[];
  readonly literal?: unknown;
  readonly default?: unknown;
  readonly pipe?: readonly Node[];
  readonly requirement?: unknown;
  getter?(input: undefined): Node;
}

const OPTIONAL = new Set(['optional', 'exact_optional', 'nullish']);
const FORMATS: Readonly<Record<string, string>> = { email: 'email', uuid: 'uuid', url: 'uri', iso_date: 'date' };

/**
 * Valibot does not offer Standard JSON Schema, and its converter is a separate package that knows neither dates nor
 * asynchronous schemas. So this reads the structure, and the common bounds, from the schema itself.
 */
export function valibotInputSchema(schema: object, nativeKey: string): JsonSchema {
  const definitions: Record<string, JsonSchema> = {};
  const lazyNames = new Map<unknown, string>();

  function lazy(node: Node): JsonSchema {
    // oxlint-disable-next-line typescript/unbound-method
    const { getter } = node;
    let name = lazyNames.get(getter);
    if (name === undefined) {
      lazyNames.set(getter, (name = `lazy${lazyNames.size}`));
      definitions[name] = {};
      try {
        definitions[name] = convert(node.getter!(undefined));
      } catch {
        // This getter picks its schema by the input, so any input may do.
      }
    }
    return { $ref: `#/$defs/${name}` };
  }

  function structure(node: Node): JsonSchema {
    const { type, entries, wrapped, options = [] } = node;
    const rest = node.rest ?? (type === 'record' ? node.value : undefined);
    if (type === 'string' || type === 'number' || type === 'boolean' || type === 'null') return { type };
    if (type === 'date' || type === 'bigint') return { [nativeKey]: type };
    if (type === 'literal')
      return typeof node.literal === 'bigint' ? { [nativeKey]: 'bigint' } : { const: node.literal };
    if (type === 'picklist' || type === 'enum') return { enum: options };
    if (type === 'union' || type === 'variant') return { anyOf: (options as Node[]).map(convert) };
    if (type === 'intersect') return { allOf: (options as Node[]).map(convert) };
    if (type === 'lazy') return lazy(node);
    if (node.item) return { type: 'array', items: convert(node.item) };
    if (node.items)
      return { type: 'array', prefixItems: node.items.map(convert), ...(rest && { items: convert(rest) }) };
    if (wrapped) {
      const inner = type.startsWith('null') ? { anyOf: [convert(wrapped), { type: 'null' }] } : convert(wrapped);
      return /^(string|number|boolean)$/.test(typeof node.default) ? { ...inner, default: node.default } : inner;
    }
    if (!entries && !rest) return {};
    const fields = Object.entries(entries ?? {});
    return {
      type: 'object',
      properties: Object.fromEntries(fields.map(([name, field]) => [name, convert(field)])),
      required: fields.filter(([, field]) => !OPTIONAL.has(field.type)).map(([name]) => name),
      ...(rest && { additionalProperties: convert(rest) }),
    };
  }

  function convert(node: Node): JsonSchema {
    const result = structure(node);
    const unit = result.type === 'array' ? 'Items' : 'Length';
    for (const { kind, type, requirement } of node.pipe?.slice(1) ?? []) {
      if (kind === 'transformation' && type !== 'trim') break;
      if (type === 'integer' || type === 'safe_integer') result.type = 'integer';
      if (FORMATS[type]) result.format = FORMATS[type];
      if (typeof requirement !== 'number') continue;
      if (type === 'min_value' || type === 'max_value') result[`${type.slice(0, 3)}imum`] = requirement;
      if (type === 'min_length' || type === 'max_length') result[type.slice(0, 3) + unit] = requirement;
    }
    return result;
  }

  const root = convert(schema as Node);
  return lazyNames.size > 0 ? { ...root, $defs: definitions } : root;
}
