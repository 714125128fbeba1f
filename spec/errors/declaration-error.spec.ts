import { Readable } from 'node:stream';
import { expect } from 'chai';
import {
  createParameterDecorator,
  Errors,
  Field,
  GetMapping,
  HttpEntity,
  Int,
  MatrixVariable,
  ModelAttribute,
  MultipartFile,
  PathVariable,
  PostMapping,
  RequestBody,
  RequestHeader,
  RequestMapping,
  RequestParam,
  RequestReader,
  setOf,
  Typed,
  Valid,
  Value,
  webModule,
} from 'koa-argument-resolvers';
import { z } from 'zod';
import { Person } from '../conformance/models.js';
import { echo, mountError, named } from '../support/http.js';

describe('declaration faults', () => {
  it('stop the mount all at once, each with its place and its cure', () => {
    const CurrentUser = createParameterDecorator('CurrentUser');
    class Orders {
      @GetMapping('/{id}') list(@CurrentUser() _user: Person, @PathVariable('key') _key: string) {}
      @GetMapping('/:other') twin() {}
    }
    expect(mountError(Orders).message.split('\n')).to.eql([
      '3 declaration faults:',
      '- Orders.twin: GET /{other} is already mapped to Orders.list. Change the path, method, consumes or produces of one of them.',
      '- Orders.list, parameter 1 (_user): No resolver takes @CurrentUser. Bind one with bindResolver(container, YourResolver).',
      "- Orders.list, parameter 2 (_key): The path /{id} has no variable {key}. Correct the name, or add it to the path or the router's prefix.",
    ]);
  });

  class Opaque {}
  class Broken {
    @Field() list?: string[];
    @Field() either?: string | number;
  }
  const parameters: [any[], RegExp][] = [
    [[RequestParam('v')], /type cannot be known.*\{ type: Int \}/],
    [[], /type cannot be known/],
    [[Typed(Opaque)], /No resolver takes a Opaque with no decorator/],
    [[RequestParam('v', { type: Opaque })], /no converter for Opaque/],
    [[RequestParam('v', { type: Object })], /cannot become Object.*@ModelAttribute/],
    [[RequestHeader('v', { type: z.object({ photo: z.file() }) })], /cannot become zod schema/],
    [[RequestHeader('v', { type: MultipartFile })], /cannot become MultipartFile/],
    [[Typed(Array)], /what this Array holds.*\[String\]/],
    [[RequestParam('${nope}', { type: String })], /no property 'nope'/],
    [[RequestParam('#{null}', { type: String })], /gives no text/],
    [[RequestParam('v', { type: Int, defaultValue: 'many' })], /'many' must be an integer/],
    [[RequestParam('v', { type: setOf(Int), defaultValue: '#{{1, 2.5}}' })], /must be an integer/],
    [[RequestParam('v', { type: Int, defaultValue: 0 }), Valid(z.number().min(1))], /'0' is refused/],
    [[Value('#{1 +}', { type: Int })], /expected a value at 6, found '\}'/],
    [[Value('#{nope.x}', { type: Int })], /no service is bound to the name 'nope'/],
    [[Value('#{settings.nope}', { type: Int })], /no property 'nope'/],
    [[Value('#{settings.nope()}', { type: Int })], /no method 'nope'/],
    [[Value('${nope:}', { type: Int })], /has no value/],
    [[RequestParam('v', { type: Date, pattern: 'dd.MM.yy' })], /cannot have yy/],
    [[RequestParam('v', { type: Date, pattern: 'yyyy-MM-dd HH:mm' })], /has no offset/],
    [[RequestParam('v', { type: Int, pattern: 'yyyy' })], /takes no pattern/],
    [[MatrixVariable('v', { type: Int, pathVar: 'nope' })], /no variable \{nope\}/],
    [[RequestParam('v', { type: Int }), RequestHeader('v')], /sources @RequestParam and @RequestHeader/],
    [[ModelAttribute({ type: Broken })], /Broken.list: .*holds.*\n.*Broken.either: Its type cannot be known/],
    [[ModelAttribute({ type: Int })], /Int is no model/],
    [[RequestBody({ type: Person }), Valid()], /nothing to validate with.*bind a Validator/],
    [[Typed(Errors)], /follows no model/],
    [[Typed(HttpEntity)], /@Typed\(HttpEntity, Item\)/],
  ];
  for (const [decorators, message] of parameters) {
    it(`include ${message.source}`, () => {
      const bind = (container) => container.bind('settings').toConstantValue({});
      expect(mountError(echo(...decorators), { bind }).message).to.match(message);
    });
  }

  it('include two readers of one body, and a variable that only some paths have', () => {
    class Readers {
      @PostMapping('/a') a(_bytes: Readable, @RequestBody() _text: string) {}
      @PostMapping('/b') b(_bytes: Readable, _text: RequestReader) {}
      @PostMapping('/c') c(@RequestBody() _text: string, _file: MultipartFile) {}
      @GetMapping(['/d', '/d/{id}']) d(@PathVariable('id') _id: string) {}
      @GetMapping('/e') e(@RequestParam() { length: _length }: string) {}
      @RequestMapping('/f', { method: 'FETCH' }) f() {}
    }
    expect(mountError(Readers).faults.map(({ where, problem }) => `${where}: ${problem.slice(0, 26)}`)).to.eql([
      'Readers.f: FETCH is no HTTP method th',
      'Readers.a, parameter 2 (_text): The body can be read only ',
      'Readers.b, parameter 2 (_text): The body can be read only ',
      'Readers.c, parameter 2 (_file): The body can be read only ',
      'Readers.d, parameter 1 (_id): The path /d has no variabl',
      'Readers.e, parameter 1: It has no name of its own',
    ]);
  });

  for (const path of ['/{id', '/{a}/{a}', '/{id:[}', '/{*rest}/x', '/**', '/:id?', '/:id(\\d+)', '/{a}{b}', '/{}']) {
    it(`include the path ${path}`, () => expect(mountError(named(path)).message).to.include(path));
  }

  it('include a controller with no routes, and a limit that is no number', () => {
    expect(mountError(Opaque).message).to.include('Opaque: It has no routes');
    expect(() => webModule({ limits: { body: '1mb' as any } })).to.throw('limits.body is "1mb"');
    expect(() => webModule({ limits: { bdy: 1 } as any })).to.throw('no limit called bdy');
  });
});
