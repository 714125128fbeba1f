import {
  CookieValue,
  GetMapping,
  Int,
  MatrixVariable,
  MultiValueMap,
  PathVariable,
  RequestAttribute,
  RequestHeader,
  RequestMapping,
  RequestParam,
  RestController,
  UUID,
  Value,
} from 'koa-argument-resolvers';
import { Temporal } from 'temporal-polyfill';
import { Channel } from '../../examples/channel/channel.js';
import { Color } from './models.js';

@RestController('/param')
export class ParamController {
  @RequestMapping('/string') string(@RequestParam('v') value: string) {
    return { value };
  }
  @GetMapping('/optional') optional(@RequestParam('v', { required: false }) value?: string) {
    return { value };
  }
  @GetMapping('/default') default(@RequestParam('v', { defaultValue: 'fallback' }) value: string) {
    return { value };
  }
  @GetMapping('/int') int(@RequestParam('v', { type: Int }) value: number) {
    return { value };
  }
  @GetMapping('/int-optional') intOptional(@RequestParam('v', { type: Int, required: false }) value?: number) {
    return { value };
  }
  @GetMapping('/int-default') intDefault(@RequestParam('v', { type: Int, defaultValue: '7' }) value: number) {
    return { value };
  }
  @GetMapping('/bigint') bigint(@RequestParam('v') value: bigint) {
    return { value };
  }
  @GetMapping('/uuid') uuid(@RequestParam('v', { type: UUID }) value: string) {
    return { value };
  }
  @GetMapping('/url') url(@RequestParam('v', { type: URL }) value: URL) {
    return { value };
  }
  @GetMapping('/locale') locale(@RequestParam('v') value: Intl.Locale) {
    return { value: value.toString() };
  }
  @GetMapping('/number') number(@RequestParam('v') value: number) {
    return { value };
  }
  @GetMapping('/boolean') boolean(@RequestParam('v') value: boolean) {
    return { value };
  }
  @GetMapping('/enum') enum(@RequestParam('v', { type: Color }) value: Color) {
    return { value };
  }
  @GetMapping('/day') day(@RequestParam('v', { type: Temporal.PlainDate }) value: Temporal.PlainDate) {
    return { value };
  }
  @GetMapping('/day-pattern') dayPattern(
    @RequestParam('v', { type: Temporal.PlainDate, pattern: 'dd.MM.yyyy' }) value: Temporal.PlainDate,
  ) {
    return { value };
  }
  @GetMapping('/instant') instant(@RequestParam('v') value: Date) {
    return { value: value.getTime() };
  }
  @RequestMapping('/strings') strings(@RequestParam('v', { type: [String] }) value: string[]) {
    return { value };
  }
  @GetMapping('/ints') ints(@RequestParam('v', { type: [Int] }) value: number[]) {
    return { value };
  }
  @GetMapping('/ints-default') intsDefault(@RequestParam('v', { type: [Int], defaultValue: '1,2' }) value: number[]) {
    return { value };
  }
  @GetMapping('/unnamed') unnamed(@RequestParam() nickname: string) {
    return { value: nickname };
  }
  @GetMapping('/placeholder') placeholder(
    @RequestParam('${app.param-name}', { type: Int, defaultValue: '${app.page-size:20}' }) value: number,
  ) {
    return { value };
  }
  @GetMapping('/expression') expression(
    @RequestParam("#{settings.region + '-size'}", { type: Int, defaultValue: '#{settings.pageSize * 2}' })
    value: number,
  ) {
    return { value };
  }
  @RequestMapping('/map') map(@RequestParam() value: Map<string, string>) {
    return { value };
  }
  @RequestMapping('/multimap') multimap(@RequestParam() value: MultiValueMap) {
    return { value };
  }
}

@RestController('/path')
export class PathController {
  @GetMapping('/int/{id}') int(@PathVariable('id', { type: Int }) value: number) {
    return { value };
  }
  @GetMapping('/text/{text}') text(@PathVariable('text') value: string) {
    return { value };
  }
  @GetMapping('/text/fixed') fixed() {
    return { value: 'the fixed route' };
  }
  @GetMapping('/ints/{ids}') ints(@PathVariable('ids', { type: [Int] }) value: number[]) {
    return { value };
  }
  @GetMapping('/map/{a}/{b}') map(@PathVariable() value: Map<string, string>) {
    return { value };
  }
  @GetMapping('/digits/{code:[0-9]+}') digits(@PathVariable('code') value: string) {
    return { value };
  }
  @GetMapping(['/optional', '/optional/{id}']) optional(
    @PathVariable('id', { type: Int, required: false }) value?: number,
  ) {
    return { value };
  }
}

@RestController('/matrix')
export class MatrixController {
  @GetMapping('/cars/{car}')
  cars(
    @PathVariable() car: string,
    @MatrixVariable({ type: [String] }) color: string[],
    @MatrixVariable({ type: Int, defaultValue: '2000' }) year: number,
  ) {
    return { car, color, year };
  }
  @GetMapping('/owners/{owner}/pets/{pet}')
  pets(
    @MatrixVariable('q', { type: Int, pathVar: 'owner' }) owner: number,
    @MatrixVariable('q', { type: Int, pathVar: 'pet' }) pet: number,
  ) {
    return { owner, pet };
  }
  @GetMapping('/any/{a}/{b}') any(@MatrixVariable('q', { type: Int }) value: number) {
    return { value };
  }
  @GetMapping('/map/{a}/{b}') map(
    @MatrixVariable() all: MultiValueMap,
    @MatrixVariable({ pathVar: 'b' }) b: MultiValueMap,
  ) {
    return { all, b };
  }
}

@RestController('/header')
export class HeaderController {
  @GetMapping('/string') string(@RequestHeader('X-Value') value: string) {
    return { value };
  }
  @GetMapping('/int') int(@RequestHeader('X-Value', { type: Int, defaultValue: '5' }) value: number) {
    return { value };
  }
  @GetMapping('/strings') strings(@RequestHeader('X-Value', { type: [String] }) value: string[]) {
    return { value };
  }
  @GetMapping('/date') date(@RequestHeader('X-Value') value: Date) {
    return { value: value.getTime() };
  }
  @GetMapping('/multimap') multimap(@RequestHeader() all: MultiValueMap) {
    return { value: all.get('x-value') };
  }
}

@RestController()
export class OtherValuesController {
  @GetMapping('/test') test(@Channel() value: string | undefined) {
    return { value };
  }
  @GetMapping('/implicit/simple') simple(name?: string, age?: number) {
    return { name, age };
  }
  @GetMapping('/cookie/string') cookie(@CookieValue('c') value: string) {
    return { value };
  }
  @GetMapping('/cookie/int') cookieInt(@CookieValue('c', { type: Int, defaultValue: '3' }) value: number) {
    return { value };
  }
  @GetMapping('/attribute/present') present(@RequestAttribute('tenant') value: string) {
    return { value };
  }
  @GetMapping('/attribute/absent') absent(@RequestAttribute('nothing') value: string) {
    return { value };
  }
  @GetMapping('/value')
  value(
    @Value('${app.name}') name: string,
    @Value('${app.port}', { type: Int }) port: number,
    @Value('${app.missing:${app.name}-x}') nested: string,
    @Value("#{settings.greet('${app.name}')}") call: string,
    @Value('#{${app.port} + 1}', { type: Int }) sum: number,
  ) {
    return { name, port, nested, call, sum };
  }
}
