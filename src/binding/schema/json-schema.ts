import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import type { JsonSchema } from '../types.js';
import { valibotInputSchema } from './valibot.js';

/** Marks what JSON Schema has no word for: `date`, `bigint`, or `any` where the schema takes its input as it comes. */
export const NATIVE = 'x-native';

interface ZodDefinition {
  readonly type: string;
  readonly in?: { readonly _zod: { readonly def: ZodDefinition } };
}

// Each library reads its own options and passes over the others.
const LIBRARY_OPTIONS = {
  unrepresentable: 'any',
  override({ zodSchema, jsonSchema }: { zodSchema: { _zod: { def: ZodDefinition } }; jsonSchema: JsonSchema }): void {
    const { def } = zodSchema._zod;
    if (def.type === 'date' || def.type === 'bigint') jsonSchema[NATIVE] = def.type;
    if (def.in?._zod.def.type === 'transform') jsonSchema[NATIVE] = 'any';
  },
  fallback: {
    default({ code, domain, base }: { code: string; domain?: string; base: JsonSchema }): JsonSchema {
      const native = code === 'date' ? code : domain === 'bigint' ? domain : undefined;
      return native ? { ...base, [NATIVE]: native } : base;
    },
  },
};

/** What a schema takes or gives, as JSON Schema; undefined where its library does not tell. */
export function jsonSchemaOf(schema: StandardSchemaV1, side: 'input' | 'output' = 'input'): JsonSchema | undefined {
  const standard = schema['~standard'] as StandardSchemaV1.Props & Partial<StandardJSONSchemaV1.Props>;
  if (standard.vendor === 'valibot') return valibotInputSchema(schema, NATIVE);
  try {
    return standard.jsonSchema?.[side]({ target: 'draft-2020-12', libraryOptions: LIBRARY_OPTIONS });
  } catch {
    return undefined;
  }
}

/** Follows a reference within one document. */
export function dereference(root: JsonSchema, reference: string): JsonSchema | undefined {
  const keys = reference.split('/').slice(1);
  return keys.reduce<JsonSchema | undefined>(
    (node, key) => node?.[key.replaceAll('~1', '/').replaceAll('~0', '~')] as JsonSchema | undefined,
    root,
  );
}
