// npm run bench:in-process: what one argument costs with no socket in the way, and how long mounting takes.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { IncomingMessage, ServerResponse } from 'node:http';
import { PassThrough } from 'node:stream';
import { Container } from 'inversify';
import Koa from 'koa';
import * as web from '../dist/index.js';
import { median } from './measure.mjs';

const { CookieValue, GetMapping, Int, PathVariable, RequestHeader, RequestParam, Value } = web;
const NAMES = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h'];

function adapterOf(controllers) {
  const container = new Container();
  container.load(web.webModule({ controllers }));
  return container.get(web.KoaHandlerAdapter);
}

/** Nanoseconds for a request whose handler has these decorators, one to a parameter. */
function timeRequest(decorators, expected) {
  let received;
  class Controller {
    handle() {
      received = arguments;
    }
  }
  decorators.forEach((decorate, index) => decorate(Controller.prototype, 'handle', index));
  const handle = adapterOf([]).handler(Controller, 'handle');
  const req = new IncomingMessage(new PassThrough());
  const all = Object.fromEntries(NAMES.map((name) => [name, '42']));
  const query = new URLSearchParams(all).toString();
  Object.assign(req, { method: 'GET', url: `/x?${query}`, headers: { ...all, cookie: query.replaceAll('&', '; ') } });
  const ctx = Object.assign(new Koa().createContext(req, new ServerResponse(req)), { params: all, body: 'set' });
  const rounds = Array.from({ length: 9 }, () => {
    const start = performance.now();
    for (let count = 0; count < 100_000; count++) void handle(ctx);
    return (performance.now() - start) * 10;
  });
  assert.deepEqual(
    [...received],
    decorators.map(() => expected),
  );
  return median(rounds);
}

function timeMount(count) {
  const controllers = Array.from({ length: count / 10 }, (_, index) => {
    class Controller {}
    for (let route = 0; route < 10; route++) {
      const key = `route${route}`;
      Controller.prototype[key] = (id, size = 20, channel) => [id, size, channel];
      const decorators = [PathVariable({ type: Int }), RequestParam({ type: Int }), RequestHeader({ type: String })];
      decorators.forEach((decorate, at) => decorate(Controller.prototype, key, at));
      GetMapping(`/api/things${index}/{id}/${key}`)(Controller.prototype, key);
    }
    return Controller;
  });
  const start = performance.now();
  adapterOf(controllers).routes();
  return performance.now() - start;
}

if (process.argv[2]) {
  console.log(timeMount(Number(process.argv[2])));
} else {
  const kinds = {
    'header as text': [(name) => RequestHeader(name, { type: String }), '42'],
    'header as Int': [(name) => RequestHeader(name, { type: Int }), 42],
    'path variable as Int': [(name) => PathVariable(name, { type: Int }), 42],
    'query value as Int': [(name) => RequestParam(name, { type: Int }), 42],
    'query value as [Int]': [(name) => RequestParam(name, { type: [Int] }), [42]],
    'cookie as text': [(name) => CookieValue(name, { type: String }), '42'],
    property: [() => Value('${size:42}', { type: Int }), 42],
  };
  console.log('One argument, with its share of parsing (eight of a kind, less a handler with none):');
  for (const [kind, [decorator, expected]] of Object.entries(kinds)) {
    const each = (timeRequest(NAMES.map(decorator), expected) - timeRequest([])) / NAMES.length;
    console.log(`  ${kind.padEnd(22)} ${each.toFixed(0).padStart(4)} ns`);
  }
  console.log('Mounting routes of three arguments in a fresh process (median of 7):');
  for (const count of [1000, 2000, 4000, 8000]) {
    const runs = Array.from({ length: 7 }, () =>
      Number(execFileSync(process.execPath, [process.argv[1], String(count)])),
    );
    console.log(`  ${count} routes ${median(runs).toFixed(0).padStart(5)} ms`);
  }
}
