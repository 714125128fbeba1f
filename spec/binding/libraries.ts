import { type } from 'arktype';
import { Field, Int, oneOf, recordOf } from 'koa-argument-resolvers';
import * as v from 'valibot';
import { z } from 'zod';

/** A class with these fields, each a type or the options of `@Field`. */
export function model(fields: Record<string, any>): any {
  class Model {}
  for (const [name, it] of Object.entries(fields)) Field(it.options ?? { type: it })(Model.prototype, name as never);
  return Model;
}

export const field = (options: object) => ({ options });

/** The same types, as each library writes them. `object` takes `name?` for an optional field. */
export interface Library {
  int: any;
  text: any;
  boolean: any;
  date: any;
  choice: any;
  list: (item: any) => any;
  record: (value: any) => any;
  nullable: (inner: any) => any;
  object: (fields: Record<string, any>) => any;
  /** `count` has a number as its `value`, and `label` a text. */
  variant: any;
}

const entries = (fields: Record<string, any>, optional: (inner: any) => any) =>
  Object.fromEntries(
    Object.entries(fields).map(([name, it]) => [name.replace(/\?$/, ''), name.endsWith('?') ? optional(it) : it]),
  );

export const LIBRARIES: Record<string, Library> = {
  classes: {
    int: Int,
    text: String,
    boolean: Boolean,
    date: Date,
    choice: ['asc', 'desc'],
    list: (item) => [item],
    record: recordOf,
    nullable: (inner) => field({ type: inner, nullable: true }),
    object: (fields) => model(entries(fields, (it) => it)),
    variant: oneOf('type', {
      count: model({ type: String, value: Int }),
      label: model({ type: String, value: String }),
    }),
  },
  zod: {
    int: z.int(),
    text: z.string(),
    boolean: z.boolean(),
    date: z.date(),
    choice: z.enum(['asc', 'desc']),
    list: z.array,
    record: (value) => z.record(z.string(), value),
    nullable: z.nullable,
    object: (fields) => z.object(entries(fields, z.optional)),
    variant: z.discriminatedUnion('type', [
      z.object({ type: z.literal('label'), value: z.string() }),
      z.object({ type: z.literal('count'), value: z.int() }),
    ]),
  },
  valibot: {
    int: v.pipe(v.number(), v.integer()),
    text: v.string(),
    boolean: v.boolean(),
    date: v.date(),
    choice: v.picklist(['asc', 'desc']),
    list: v.array,
    record: (value) => v.record(v.string(), value),
    nullable: v.nullable,
    object: (fields) => v.object(entries(fields, v.optional)),
    variant: v.variant('type', [
      v.object({ type: v.literal('label'), value: v.string() }),
      v.object({ type: v.literal('count'), value: v.number() }),
    ]),
  },
  arktype: {
    int: type('number.integer'),
    text: type('string'),
    boolean: type('boolean'),
    date: type('Date'),
    choice: type("'asc' | 'desc'"),
    list: (item) => item.array(),
    record: (value) => type({ '[string]': value }),
    nullable: (inner) => inner.or('null'),
    object: (fields) => type(fields as never),
    variant: type({ type: "'label'", value: 'string' }).or({ type: "'count'", value: 'number' }),
  },
};
