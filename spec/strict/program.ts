// Compiled with and without the switch. With it, each line that ends in a trap's name is refused, and no other.
import { createNamedValueDecorator, createParameterDecorator, Field, HttpHeaders, Int } from 'koa-argument-resolvers';
import { MultipartFile, PathVariable, RequestBody, RequestHeader, RequestParam } from 'koa-argument-resolvers';
import { RequestPart, Typed, Value } from 'koa-argument-resolvers';

export enum Color {
  Red = 'red',
  Blue = 'blue',
}

export enum Level {
  Low,
  High,
}

type Sku = string & { readonly brand: 'Sku' };
type Cents = number & { readonly brand: 'Cents' };
declare const flag: boolean;
declare const withDefault: {
  '~standard': {
    version: 1;
    vendor: 'x';
    validate(): { value: number };
    types: { input: number | undefined; output: number };
  };
};

// Exported, so that declarations have to be written for them.
export const User = createParameterDecorator<string, [options?: { required?: boolean; role?: string }]>('User');
export const Claim = createParameterDecorator<never, [name: string, options?: { required?: boolean }]>('Claim');
export const Maybe = createParameterDecorator<string | undefined, [options?: { required?: boolean }]>('Maybe');
export const Plain = createParameterDecorator('Plain');
export const Subdomain = createNamedValueDecorator('Subdomain');
export const Page = () => RequestParam('page', { type: Int });
export const Composed = (): ParameterDecorator => (target, key, index) => RequestParam('a')(target, key!, index);

export class Refused {
  a(@RequestParam('a') _a: Color) {} // untyped
  b(@PathVariable() _a: Level) {} // untyped
  c(@RequestHeader('c', { required: false }) _a?: 'asc' | 'desc') {} // untyped
  d(@RequestParam({ defaultValue: 1 }) _a: 1 | 2) {} // untyped
  e(@Subdomain() _a: Color) {} // untyped
  f(@Value('${color}') _a: Color) {} // untyped
  g(@RequestParam('q') _a?: string) {} // required
  h(@RequestParam('q', { type: Int }) _a: number | undefined) {} // required
  i(@RequestPart('file') _a?: MultipartFile) {} // required
  j(@RequestBody() _a?: Model) {} // required
  k(@User() _a?: string) {} // required
  l(@Claim('sub', { required: true }) _a?: string) {} // required
  m(@Page() _a?: number) {} // required
  n(@RequestParam('q', { required: false }) _a: string) {} // optional
  o(@User({ required: false, role: 'admin' }) _a: string) {} // optional
  p(@Claim('sub', { required: false }) _a: string) {} // optional
  // The compiler gives these the very types that it gives `g` and `a`.
  q(@RequestParam('q') _a: string = 'x') {} // required
  r(@RequestParam('a') @Typed(Color) _a: Color) {} // untyped
  @Field() color!: Color; // untyped
  @Field({ required: true, nullable: true }) order?: 'asc' | 'desc' | null; // untyped
}

export class Model {
  @Field({ type: Color }) color?: Color;
  @Field({ readOnly: true }) state!: 'new' | 'old';
  @Field() kind!: 'cat';
  @Field() gift?: boolean;
  @Field() sku?: Sku;
  @Field() file?: MultipartFile;
}

export class Accepted<Id extends string | number, Body> {
  typed(@RequestParam({ type: Color }) _a: Color, @RequestParam({ type: ['a', 'b'] }) _b: 'a' | 'b') {}
  beside(@RequestParam() @Typed(Int) _a: number, @RequestParam({ required: false }) @Typed(Int) _b?: number) {}
  booleans(@RequestParam() _a: boolean, @RequestParam({ required: false }) _b?: boolean) {}
  open(@RequestParam() _a: Sku, @RequestParam() _b: Cents, @RequestParam() _c: `${number}px` | `${number}em`) {}
  loose(@RequestParam() _a: 'a' | (string & {}), @RequestParam() _b: unknown, @RequestParam() _c: any) {}
  defaults(@RequestParam({ defaultValue: 'x' }) _a?: string, @RequestParam({ required: false }) _b = 'x') {}
  schema(@RequestParam({ type: withDefault }) _a?: number) {}
  undecided(@RequestParam({ required: flag }) _a: string, @User({ required: flag }) _b?: string) {}
  maps(@RequestParam() _a?: Map<string, string>, @RequestHeader() _b?: HttpHeaders) {}
  files(@RequestPart() _a: MultipartFile, @RequestPart({ type: [MultipartFile] }) _b: MultipartFile[]) {}
  custom(@User() _a: string, @User({ required: false }) _b?: string, @Maybe() _c?: string, @Plain() _d?: Color) {}
  generic(@PathVariable() _id: Id, @RequestBody() _body: Body) {}
  // @ts-expect-error a number is no string, with the switch or without
  mismatch(@RequestParam({ type: Int }) _a: string) {}
}
