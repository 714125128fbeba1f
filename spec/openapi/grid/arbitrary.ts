import fc from 'fast-check';
import { faultsOf, resolved } from '../support.js';

const WORD = fc.stringMatching(/^[a-z][a-z0-9]{1,5}$/);
const FORMATS = {
  uuid: fc.uuid(),
  email: WORD.map((word) => `${word}@example.com`),
  'date-time': fc.date({ min: new Date(0), max: new Date(4e12), noInvalidDate: true }).map((it) => it.toISOString()),
};

function candidates(document, given, depth: number): fc.Arbitrary<unknown> {
  const schema = resolved(document, given);
  const of = (child) => candidates(document, child, depth + 1);
  const { minimum = -1e6, maximum = 1e6 } = schema;
  const [min, max] = [Math.max(minimum, -1e6), Math.min(maximum, 1e6)];
  if (schema.enum) return fc.constantFrom(...schema.enum);
  if (schema.anyOf ?? schema.oneOf) return fc.oneof(...(schema.anyOf ?? schema.oneOf).map(of));
  switch ([schema.type].flat()[0]) {
    case 'null':
      return fc.constant(null);
    case 'boolean':
      return fc.boolean();
    case 'integer':
      return fc.integer({ min, max });
    case 'number':
      return fc.integer({ min: min * 4, max: max * 4 }).map((quarters) => quarters / 4);
    case 'string':
      if (schema.examples && !schema.format) return fc.constantFrom(...schema.examples);
      return FORMATS[schema.format] ?? (schema.pattern ? fc.stringMatching(new RegExp(schema.pattern)) : WORD);
    case 'array':
      if (schema.prefixItems) return fc.tuple(...schema.prefixItems.map(of));
      if (depth > 4) return fc.constant([]);
      // Within a list, swagger-client turns a list of one number into that number.
      return fc.array(of(schema.items), { minLength: depth > 0 ? 2 : 1, maxLength: 2 });
    default: {
      if (!schema.properties) return fc.dictionary(WORD, of(schema.additionalProperties), { minKeys: 1, maxKeys: 2 });
      const fields = Object.entries<any>(schema.properties).filter(([, field]) => !field.readOnly);
      const record = Object.fromEntries(fields.map(([name, field]) => [name, of(field)]));
      return fc.record(record, { requiredKeys: schema.required ?? [] }).map((value) => ({ ...value }));
    }
  }
}

/** Values that a schema of the document calls valid. None is empty, since a URL or a form cannot hold `[]` or `{}`. */
export function validValues(document, schema): fc.Arbitrary<unknown> {
  return candidates(document, schema, 0)
    .map((value) => JSON.parse(JSON.stringify(value)))
    .filter((value) => faultsOf(document, schema, value).length === 0);
}
