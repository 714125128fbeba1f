// Compiling this file is the test: each @ts-expect-error fails the build unless the line below it is refused.
import type { RouterMiddleware } from '@koa/router';
import { type } from 'arktype';
import {
  BindingResult,
  createParameterDecorator,
  Field,
  HttpEntity,
  HttpHeaders,
  Int,
  mapOf,
  Model,
  ModelAttribute,
  MultiValueMap,
  omitOf,
  oneOf,
  partialOf,
  pickOf,
  Principal,
  RequestBody,
  RequestHeader,
  RequestParam,
  setOf,
  Typed,
  UseMiddleware,
  Value,
} from 'koa-argument-resolvers';
import { z } from 'zod';
import { Color, Item, Person } from './conformance/models.js';

const Tenant = createParameterDecorator<string | undefined>('Tenant');
const search = z.object({ page: z.string().transform(Number) });

class Cat {
  @Field() kind!: 'cat';
  @Field() lives!: number;
}

class Dog {
  @Field() kind!: 'dog';
  @Field() name!: string;
}

declare const ofTheRouter: RouterMiddleware;

@UseMiddleware(ofTheRouter)
@UseMiddleware((ctx, next) => (ctx.state.user ? next() : ctx.throw(401)))
export class Accepted {
  named(
    @RequestParam('a', { type: Int }) _a: number,
    @RequestParam('b', { type: Int, required: false, defaultValue: '1' }) _b: number,
    @RequestParam({ type: [Color] }) _c: readonly Color[],
    @RequestParam({ type: ['asc', 'desc'] }) _d: 'asc' | 'desc',
    @RequestParam({ type: setOf(BigInt) }) _e: Set<bigint>,
    @RequestParam({ type: MultiValueMap }) _f: MultiValueMap,
    @RequestHeader({ type: HttpHeaders }) _g: HttpHeaders,
    @RequestParam({ type: type('number') }) _h: number,
    @RequestParam({ type: Date, required: false }) _i?: Date,
    @RequestParam({ type: Int, required: false }) _j = 5,
  ) {}

  derived(
    @RequestBody({ type: partialOf(Cat), coerce: false, unknownFields: 'refuse' }) _a: Partial<Cat>,
    @RequestBody({ type: pickOf(Cat, 'lives') }) _b: { lives: number },
    @RequestBody({ type: omitOf(Cat, ['kind']) }) _c: Omit<Cat, 'kind'>,
    @RequestBody({ type: [oneOf('kind', { cat: Cat, dog: () => Dog })] }) _d: (Cat | Dog)[],
    @ModelAttribute({ type: Cat, from: 'header' }) _e: Cat,
    @RequestParam({ type: [Int], split: '|', secret: true }) _f: number[],
  ) {}

  others(
    @ModelAttribute({ type: search }) _a: { page: number },
    @RequestBody({ type: Object }) _b: { anything: true },
    @RequestBody({ type: Buffer }) _c: Buffer,
    @Typed(HttpEntity, Item) _d: HttpEntity<Item>,
    @Typed(Model) _e: Model,
    @Typed(Map) _f: Map<string, unknown>,
    @Typed(BindingResult) _g: BindingResult<Person>,
    @Typed(Principal) _h: Principal | undefined,
    @Tenant() _i?: string,
  ) {}
}

export class Refused {
  // @ts-expect-error a number is no string
  a(@RequestParam('a', { type: Int }) _value: string) {}
  // @ts-expect-error it may be absent
  b(@RequestParam('b', { type: Int, required: false }) _value: number) {}
  // @ts-expect-error a list is no single value
  c(@RequestParam({ type: [String] }) _value: string) {}
  // @ts-expect-error one literal is left out
  d(@RequestParam({ type: ['asc', 'desc'] }) _value: 'asc') {}
  // @ts-expect-error the schema's output counts, not its input
  e(@ModelAttribute({ type: search }) _value: { page: string }) {}
  // @ts-expect-error the body may be absent
  f(@RequestBody({ type: Item, required: false }) _value: Item) {}
  // @ts-expect-error a boolean is no number
  g(@Value('1', { type: Boolean }) _value: number) {}
  // @ts-expect-error the resolver may give undefined
  h(@Tenant() _value: string) {}
  // @ts-expect-error there is no such option
  i(@RequestParam('i', { requierd: false }) _value: string) {}
  // @ts-expect-error the body is of another type
  j(@Typed(HttpEntity, String) _value: HttpEntity<number>) {}
  // @ts-expect-error any field may be absent
  k(@RequestBody({ type: partialOf(Cat) }) _value: Cat) {}
  // @ts-expect-error there is no such property
  l(@RequestBody({ type: pickOf(Cat, 'name') }) _value: object) {}
  // @ts-expect-error nor here
  m(@RequestBody({ type: omitOf(Cat, ['name']) }) _value: object) {}
  // @ts-expect-error that property is omitted
  n(@RequestBody({ type: omitOf(Cat, 'lives') }) _value: Cat) {}
  // @ts-expect-error that property is not picked
  o(@RequestBody({ type: pickOf(Cat, 'kind') }) _value: Cat) {}
  // @ts-expect-error it may be a dog
  p(@RequestBody({ type: oneOf('kind', { cat: Cat, dog: Dog }) }) _value: Cat) {}
  // @ts-expect-error a dog's kind is not 'cat'
  q(@RequestBody({ type: oneOf('kind', { cat: Dog }) }) _value: Dog) {}
  // @ts-expect-error there is no such source
  r(@ModelAttribute({ type: Cat, from: 'body' }) _value: Cat) {}
  // @ts-expect-error the map's values are numbers
  @Field({ type: mapOf(Int) }) field?: Map<string, string>;
}
