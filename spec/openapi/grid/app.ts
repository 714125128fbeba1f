// Every kind of type in every place of a request. Each handler answers with what it was given, as `{ value }`.
import { type } from 'arktype';
import {
  CookieValue,
  Field,
  Int,
  mapOf,
  ModelAttribute,
  oneOf,
  PathVariable,
  recordOf,
  RequestBody,
  RequestHeader,
  RequestMapping,
  RequestParam,
  RequestPart,
  setOf,
  UUID,
} from 'koa-argument-resolvers';
import * as v from 'valibot';
import { z } from 'zod';

enum Size {
  Small = 1,
  Large = 2,
}

class Point {
  @Field({ type: Int, required: true }) x!: number;
  @Field({ name: 'label_text' }) label?: string;
}

class Route {
  @Field({ required: true }) start!: Point;
  @Field({ type: [Int] }) stops?: number[];
}

class Tree {
  @Field({ type: Int, required: true }) id!: number;
  @Field({ type: [() => Tree] }) kids?: Tree[];
}

class Cat {
  @Field({ type: Int, required: true }) lives!: number;
}

class Dog {
  @Field({ required: true }) kind!: string;
  @Field({ required: true }) trained!: boolean;
}

const measure = z.discriminatedUnion('type', [
  z.object({ type: z.literal('count'), amount: z.int().min(0) }),
  z.object({ type: z.literal('name'), amount: z.string().min(1) }),
]);
const zodPet = z.object({ name: z.string().min(2), age: z.int().max(30).optional() }).meta({ id: 'ZodPet' });
const valibotPet = v.object({ code: v.pipe(v.string(), v.regex(/^[A-Z]{3}$/)), tags: v.array(v.string()) });

const point = { x: 1, label_text: 'a b' };
const AWKWARD = 'a,b&c=d+e%20/?#;"x"';

export interface Kind {
  type: unknown;
  /** As a client gives it. */
  value: unknown;
  options?: { pattern?: string; split?: boolean | ' ' | '|' };
  /** Only a field can be so. */
  nullable?: boolean;
}

export const KINDS: Record<string, Kind> = {
  text: { type: String, value: AWKWARD },
  int: { type: Int, value: -7 },
  zero: { type: Number, value: 0 },
  no: { type: Boolean, value: false },
  bigint: { type: BigInt, value: '9007199254740993' },
  uuid: { type: UUID, value: '0b7e1f0e-52f1-4f0c-9d55-0d2f1f6d9a11' },
  date: { type: Date, value: '2030-05-29T15:45:42.976Z' },
  day: { type: Date, value: '29.05.2030', options: { pattern: 'dd.MM.yyyy' } },
  word: { type: ['new', 'sold'], value: 'sold' },
  size: { type: Size, value: 2 },
  ints: { type: [Int], value: [1, 2, 3] },
  set: { type: setOf(['a', 'b']), value: ['b', 'a'] },
  texts: { type: [String], value: ['a b', 'c&d'] },
  whole: { type: [String], value: ['a,b', 'c'], options: { split: false } },
  digits: { type: [String], value: ['1', 'true'], options: { split: false } },
  piped: { type: [String], value: ['a,b', 'c'], options: { split: '|' } },
  spaced: { type: [Int], value: [1, 2], options: { split: ' ' } },
  matrix: {
    type: [[Int]],
    value: [
      [1, 2],
      [3, 4],
    ],
  },
  record: { type: recordOf(Int), value: { a: 1, b: 2 } },
  lists: { type: mapOf([Int]), value: { a: [1, 2] } },
  point: { type: Point, value: point },
  maybe: { type: Point, value: point, nullable: true },
  route: { type: Route, value: { start: point, stops: [4, 5] } },
  points: { type: [Point], value: [point, { x: 2, label_text: 'c,d' }] },
  places: { type: mapOf(Point), value: { home: point } },
  tree: { type: Tree, value: { id: 1, kids: [{ id: 2, kids: [{ id: 3 }] }] } },
  pet: { type: oneOf('kind', { cat: Cat, dog: Dog }), value: { kind: 'cat', lives: 9 } },
  zodNumber: { type: z.number().min(1).max(5), value: 2.5 },
  zodEmail: { type: z.email(), value: 'a+b@example.com' },
  zodTuple: { type: z.tuple([z.int(), z.boolean()]), value: [1, true] },
  zodUnion: { type: measure, value: { type: 'count', amount: 5 } },
  zodPets: { type: z.array(zodPet).max(3), value: [{ name: 'Rex', age: 3 }] },
  valibotPet: { type: valibotPet, value: { code: 'ABC', tags: ['x', 'y'] } },
  valibotChoice: { type: v.picklist([1, 2]), value: 1 },
  arkPoint: { type: type({ x: 'number.integer >= 0', 'on?': 'boolean' }), value: { x: 3, on: true } },
  arkList: { type: type('number[]'), value: [1.5, 2] },
};

function holderOf(name: string, { type: fieldType, options, nullable }: Kind, more = {}) {
  const holder = { [name]: class {} }[name];
  Field({ type: fieldType as any, required: true, nullable, ...options, ...more })(holder.prototype, 'value' as never);
  return holder;
}

interface Place {
  method?: string;
  suffix?: string;
  mapping?: object;
  /** What the handler takes is a model, with the value as its field. */
  isField?: boolean;
  decorator: (kind: Kind, holder: (more?: object) => any) => any;
}

const named = (source) => (kind: Kind) => source('value', { type: kind.type, ...kind.options });
const model = (more?: object) => (_kind, holder) => ModelAttribute({ type: holder(more) });
const body = (_kind, holder) => RequestBody({ type: holder() });
const posted = (consumes?: string) => ({ method: 'POST', isField: true, mapping: { consumes } });

export const PLACES: Record<string, Place> = {
  query: { decorator: named(RequestParam) },
  header: { decorator: named(RequestHeader) },
  cookie: { decorator: named(CookieValue) },
  path: { decorator: named(PathVariable), suffix: '/{value}' },
  part: { decorator: named(RequestPart), method: 'POST' },
  queryField: { decorator: model(), isField: true },
  headerField: { decorator: model({ from: 'header' }), isField: true },
  formField: { decorator: model(), ...posted() },
  multipartField: { decorator: model(), ...posted('multipart/form-data') },
  json: { decorator: body, ...posted() },
  strictJson: {
    decorator: (_kind, holder) => RequestBody({ type: holder(), coerce: false, unknownFields: 'refuse' }),
    ...posted(),
  },
  formBody: { decorator: body, ...posted('application/x-www-form-urlencoded') },
};

export interface Cell {
  id: string;
  method: string;
  path: string;
  place: string;
  kind: Kind;
}

export const CELLS: Cell[] = [];

export class GridController {}

for (const [place, { method = 'GET', suffix = '', mapping, isField, decorator }] of Object.entries(PLACES)) {
  for (const [name, kind] of Object.entries(KINDS)) {
    if (kind.nullable && !isField) continue;
    const [id, path] = [`${place}_${name}`, `/${place}/${name}${suffix}`];
    const prototype = GridController.prototype;
    prototype[id] = (given) => (isField ? given : { value: given });
    decorator(kind, (more) => holderOf(`${id}_in`, kind, more))(prototype, id, 0);
    const options: any = { method, operationId: id, responses: { 200: holderOf(`${name}_out`, kind) }, ...mapping };
    RequestMapping(path, options)(prototype, id, {});
    CELLS.push({ id, method, path, place, kind });
  }
}
