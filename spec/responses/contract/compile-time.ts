// Compiling this file is the test: each @ts-expect-error fails the build unless the line below it is refused.
import { Readable, Writable } from 'node:stream';
import { type } from 'arktype';
import type { Context } from 'koa';
import {
  Field,
  FileResource,
  GetMapping,
  Int,
  mapOf,
  type MappingOptions,
  PostMapping,
  Redirect,
  RequestMapping,
  type RequestMappingOptions,
  ResponseEntity,
  RestController,
  ServerSentEvent,
} from 'koa-argument-resolvers';
import * as v from 'valibot';
import { z } from 'zod';

enum Sort {
  type = 'type',
  description = 'description',
}

class User {
  @Field({ type: Int, required: true }) id!: number;
  @Field() name?: string;
  @Field({ type: [() => User] }) friends?: User[];
  @Field({ type: Object }) extra?: any;

  greet() {
    return `Hello, ${this.name}`;
  }
}

class Missing {
  @Field() reason!: string;
}

declare const row: { id: number; name: string | null; passwordHash: string; friends: readonly { id: number }[] };
declare const found: boolean;
const USER = { responses: { 200: User, 404: { description: 'No such user' } } } as const;

@RestController('/users', { responses: { '5XX': Missing, default: { description: 'Other' } } })
export class Accepted {
  @GetMapping('/', { responses: { 200: [User], 404: { description: 'No such user' } } })
  rows() {
    return [row, new User()];
  }

  @GetMapping('/', USER)
  async promised() {
    return found ? row : ResponseEntity.notFound();
  }

  @PostMapping('/', { responses: { 201: { type: User, headers: { Location: URL } }, 404: Missing } })
  entities() {
    return found ? ResponseEntity.created('/1', row) : ResponseEntity.notFound({ reason: 'gone' });
  }

  @GetMapping('/', USER)
  async *items() {
    yield row;
    yield new ServerSentEvent(row, { id: 1 });
  }

  @GetMapping('/', { responses: { 200: [User] } })
  *itemsOfAList() {
    yield row;
  }

  @GetMapping('/', { responses: { 200: Buffer } })
  file() {
    return new FileResource('a');
  }

  @GetMapping('/', USER)
  withToJson() {
    return { toJSON: () => row };
  }

  @GetMapping('/', USER)
  notData() {
    return found ? new Redirect('/') : Readable.from([]);
  }

  @GetMapping('/', USER)
  throughTheContext(ctx: Context) {
    ctx.body = row;
  }

  @GetMapping('/', USER)
  takenOver(_out: Writable) {}

  @GetMapping('/', USER)
  untyped(): any {}

  @GetMapping('/', { responses: { 200: User, 204: { description: 'None' } } })
  perhaps() {
    return found ? row : undefined;
  }

  @GetMapping('/', { responses: { 404: Missing } })
  noSuccess() {
    return 5;
  }

  @GetMapping('/', { responses: { 200: Sort } })
  anEnum() {
    return Sort.type;
  }

  @GetMapping('/', { responses: { 200: [Object] } })
  anything() {
    return [1, {}];
  }

  @GetMapping('/', { responses: { 200: mapOf(User) } })
  map() {
    return new Map([['a', row]]);
  }

  @GetMapping('/', {
    responses: { 200: z.object({ id: z.number() }), 201: v.tuple([v.date(), v.number()]), 202: type({ n: 'bigint' }) },
  })
  schemas() {
    return found ? row : found ? ([new Date(), 1] as const) : { n: 1n };
  }
}

export class Refused {
  // @ts-expect-error a required field is left out
  @GetMapping('/', USER) a() {
    return { name: 'a' };
  }
  // @ts-expect-error a field of a nested model is of another type
  @GetMapping('/', USER) async b() {
    return { id: 1, friends: [{ id: 'a' }] };
  }
  // @ts-expect-error one is no list
  @GetMapping('/', { responses: { 200: [User] } }) c() {
    return row;
  }
  // @ts-expect-error the entity's body is of another type
  @GetMapping('/', { responses: { 200: { type: User } } }) async d() {
    return ResponseEntity.ok('text');
  }
  // @ts-expect-error the items are of another type
  @GetMapping('/', USER) async *e() {
    yield 1;
  }
  // @ts-expect-error no success is without a body
  @GetMapping('/', USER) f() {
    return found ? row : undefined;
  }
  // @ts-expect-error nothing is returned
  @GetMapping('/', USER) g() {}
  // @ts-expect-error the schema's field is a number
  @RequestMapping('/', { responses: { 200: z.object({ id: z.number() }) } }) h() {
    return { id: 'a' };
  }
  // @ts-expect-error it is no member
  @GetMapping('/', { responses: { 200: Sort } }) i() {
    return 'name';
  }
  // @ts-expect-error the event's data is of another type
  @GetMapping('/', USER) async *k() {
    yield new ServerSentEvent(1);
  }
  // @ts-expect-error there is no such option
  @GetMapping('/', { respones: { 200: User } }) j() {}
}

// What programs make of the decorators and their types.
const Json: typeof GetMapping = (path, options) => GetMapping(path, { ...options, produces: 'application/json' });
const Plain: typeof GetMapping = () => (_target: object, _key: string | symbol, _descriptor: PropertyDescriptor) => {};
const Any = (options: RequestMappingOptions): MethodDecorator => RequestMapping('/', options);
const Passed = (...args: Parameters<typeof GetMapping>): ReturnType<typeof GetMapping> => GetMapping(...args);
const Own = (options: MappingOptions & { role?: string }) => PostMapping('/', options);
export const asMethodDecorator: MethodDecorator = GetMapping('/', USER);

export class Wrapped {
  @Json('/') @Plain() @Any({}) @Passed('/') @Own({ role: 'a' }) a() {}
  @((found ? GetMapping : PostMapping)('/', { returns: User })) protected b<Value>(value: Value) {
    return value;
  }
}

export abstract class Generic<Row extends { id: number }> {
  @GetMapping('/') plain(row: Row) {
    return row;
  }
  @GetMapping('/', USER) checked(row: Row): { id: number } {
    return row;
  }
}
