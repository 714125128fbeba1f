type Fields = Record<string, unknown>;

export interface CopiedField<Context> {
  readonly from: string;
  readonly to: string;
  /** Whether a property that the source only inherits counts as absent. */
  readonly isOwn?: boolean;
  /** Whether `convert` is told what the target has. */
  readonly compares?: boolean;
  /** Gives what to set, or undefined for nothing. */
  readonly convert: (field: unknown, had: unknown, source: Fields, context: Context) => unknown;
}

/** Sets on the target what each field makes of its property in the source. `context` is only handed on. */
export type FieldCopier<Context> = (source: Fields, target: Fields, context: Context) => Fields;

function loopOver<Context>(fields: readonly CopiedField<Context>[]): FieldCopier<Context> {
  return (source, target, context) => {
    for (const { from, to, isOwn, compares, convert } of fields) {
      const given = isOwn && !Object.hasOwn(source, from) ? undefined : source[from];
      const field = convert(given, compares ? target[to] : undefined, source, context);
      if (field !== undefined) target[to] = field;
    }
    return target;
  };
}

function stepFor<Context>(field: CopiedField<Context>, at: number): string {
  const [from, to] = [JSON.stringify(field.from), JSON.stringify(field.to)];
  // The engine settles `in` once for each kind of source, but would call `hasOwn` every time.
  const isInherited = `${from} in (prototype ??= Object.getPrototypeOf(source) ?? {}) && !Object.hasOwn(source, ${from})`;
  return `
    field = source[${from}];
    ${field.isOwn ? `if (${isInherited}) field = undefined;` : ''}
    field = convert${at}(field, ${field.compares ? `target[${to}]` : 'undefined'}, source, context);
    if (field !== undefined) target[${to}] = field;`;
}

/** The loop above, spelt out. Its only variable text is the declared names, as string literals. */
function unrolled<Context>(fields: readonly CopiedField<Context>[]): FieldCopier<Context> {
  const code = `return (source, target, context) => { let field, prototype; ${fields.map(stepFor).join('')} return target; };`;
  // oxlint-disable-next-line no-new-func, typescript/no-implied-eval
  const make = new Function(...fields.map((_, at) => `convert${at}`), code);
  return make(...fields.map(({ convert }) => convert)) as FieldCopier<Context>;
}

/** The engine is several times as quick with a property whose name stands in the code. */
export function fieldCopier<Context>(fields: readonly CopiedField<Context>[]): FieldCopier<Context> {
  try {
    return unrolled(fields);
  } catch (error) {
    // The process forbids code from strings.
    if (error instanceof EvalError) return loopOver(fields);
    throw error;
  }
}
