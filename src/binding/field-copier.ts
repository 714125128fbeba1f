import type { Fields } from './writers/writer.js';

export interface CopiedField {
  readonly property: string;
  readonly name: string;
  /** Gives what to set, or undefined for nothing. */
  readonly convert: (field: unknown, data: Fields, value: unknown) => unknown;
}

/** Makes a plain object of what each field makes of its property. `value` is only handed on. */
export type FieldCopier = (data: Fields, value: unknown) => Fields;

function loopOver(fields: readonly CopiedField[]): FieldCopier {
  return (data, value) => {
    const copy: Fields = {};
    for (const { property, name, convert } of fields) {
      const field = convert(data[property], data, value);
      if (field !== undefined) copy[name] = field;
    }
    return copy;
  };
}

/** The loop above, spelt out. Its only variable text is the declared names, as string literals. */
function unrolled(fields: readonly CopiedField[]): FieldCopier {
  const steps = fields.map(
    ({ property, name }, at) => `
      field = convert${at}(data[${JSON.stringify(property)}], data, value);
      if (field !== undefined) copy[${JSON.stringify(name)}] = field;`,
  );
  const source = `return (data, value) => { const copy = {}; let field; ${steps.join('')} return copy; };`;
  // oxlint-disable-next-line no-new-func, typescript/no-implied-eval
  const make = new Function(...fields.map((_, at) => `convert${at}`), source);
  return make(...fields.map(({ convert }) => convert)) as FieldCopier;
}

/** The engine is several times as quick with a property whose name stands in the code. */
export function fieldCopier(fields: readonly CopiedField[]): FieldCopier {
  try {
    return unrolled(fields);
  } catch (error) {
    // The process forbids code from strings.
    if (error instanceof EvalError) return loopOver(fields);
    throw error;
  }
}
