import { deflateSync, gzipSync } from 'node:zlib';
import type { RawRequest } from '../support/server-process.js';
import { changeParameters, changeParts } from './headers.js';
import { randomOf, type Sample } from './sample.js';

// prettier-ignore
const TOKENS = [
  '%', '%00', '%0d%0a', '%E9', '%ED%A0%80', '%F0%9F%98%80', '%2F', '%2e%2e', '..', '+', ' ', '&', '=', ';', ',', '.', '/', '//', '\\', '#', '?', ':', '*', '"', "'",
  '[', ']', '[]', '[0]', '[999]', '[-1]', '{', '}', '{v}', '${app.name}', '#{1}', '_', '!', '__proto__', 'constructor', 'toString', 'then', '$type', 'null', 'true',
  '-0', '1e999', '9007199254740993', '9'.repeat(1100), 'a'.repeat(4000), '['.repeat(80), '.a'.repeat(80), '\\ud800', '\\u0000', '\0', '\r\n', '\xff\xfe', '\xef\xbb\xbf', '\xe9',
  '--XbX', '\r\n--XbX--', '; filename="a"', '; filename=""', "; filename*=x''%", '\r\nContent-Transfer-Encoding: base64', '\r\nContent-Type: text/plain; charset=utf-16',
  '; charset=gbk', '; charset=utf-16', '; charset=utf-32', '; charset=', '; q=0', 'items', 'tags', 'attrs', 'address', 'file', 'name',
];
const HEADERS = {
  Accept: ['*/*', 'text/html', 'application/*;q=0.1', 'application/x-www-form-urlencoded'],
  'Accept-Language': ['en', 'x-private', 'i-klingon', 'en-u-ca-x', '*'],
  'Content-Type': [
    'application/json',
    'text/plain',
    'application/x-www-form-urlencoded',
    'multipart/form-data; boundary=XbX',
  ],
  'Content-Encoding': ['gzip', 'br', 'deflate', 'identity'],
  'Transfer-Encoding': ['chunked'],
  Cookie: ['c=1', 'koa.sess=e30=; koa.sess.sig=x'],
  Host: ['shop.test', '[::1]:80', 'a@b', 'a:99999'],
  'If-None-Match': ['*', 'W/"a", "b"'],
  Range: ['bytes=0-1', 'bytes=-0', 'items=1-'],
  'X-Value': ['1', 'a, b'],
};
const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'DELETE', 'PATCH', 'OPTIONS', 'TRACE', 'PROPFIND'];

export function mutator(samples: Sample[], seed: number) {
  const random = randomOf(seed);
  const { below, pick } = random;
  const multiparts = samples.filter(({ body }) => body?.startsWith('--XbX'));

  function garble(text: string, from = 0) {
    const start = from + below(text.length - from + 1);
    const end = Math.min(text.length, start + below(12));
    const other = pick(samples);
    const edits = [
      () => text.slice(0, start) + pick(TOKENS) + text.slice(start),
      () => text.slice(0, start) + pick(TOKENS) + text.slice(end),
      () => text.slice(0, start) + text.slice(end),
      () => text.slice(0, start),
      () => text.slice(0, end) + text.slice(start, end).repeat(below(50)) + text.slice(end),
      () => text.slice(0, start) + String.fromCharCode(below(256)) + text.slice(start + 1),
      () => `${text}${text.includes('?') ? '&' : '?'}${other.target.split('?')[1] ?? other.body?.slice(0, 200) ?? ''}`,
    ];
    return pick(edits)();
  }

  const changes: ((sample: Sample) => unknown)[] = [
    (sample) => (sample.target = garble(sample.target, Math.max(0, sample.target.search(/[?;]|[^/]*$/)))),
    (sample) => (sample.target = garble(sample.target, below(4) === 0 ? 0 : sample.target.length)),
    (sample) => (sample.body = garble(sample.body ?? '')),
    (sample) => sample.body && (sample.body = garble(sample.body)),
    (sample) => (sample.target = pick(samples).target),
    (sample) => below(3) === 0 && (sample.method = pick(METHODS)),
    (sample) => {
      const [name, values] = pick(Object.entries(HEADERS));
      sample.headers[name] = pick(values);
    },
    (sample) => {
      const name = pick([...Object.keys(sample.headers), 'X-Value']);
      if (name !== 'Transfer-Encoding') sample.headers[name] = garble(sample.headers[name] ?? '');
    },
    (sample) => changeParameters(sample, random),
    (sample) => changeParameters(sample, random),
    (sample) => {
      if (sample.body === undefined || below(3) > 0) return;
      const [encoding, compress] = pick(Object.entries({ gzip: gzipSync, deflate: deflateSync }));
      sample.headers['Content-Encoding'] = encoding;
      sample.body = compress(Buffer.from(sample.body, 'latin1')).toString('latin1');
    },
  ];

  return (): RawRequest => {
    // Few of the samples have parts, so they get a share of their own.
    const hasParts = below(4) === 0;
    const sample = structuredClone(pick(hasParts ? multiparts : samples));
    for (let count = 1 + below(3); count > 0; count--) {
      if (hasParts && below(4) > 0) changeParts(sample, random);
      else pick(changes)(sample);
    }
    // What is not HTTP at all never reaches Koa.
    const escape = (character: string) => `%${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
    const target = sample.target
      .replace(/^(?!\/)/, '/')
      .replace(/[^!-~]/g, escape)
      .slice(0, 7000);
    const headers = Object.entries(sample.headers).map(([name, value]) => [
      name,
      value.replace(/[^ -~\x80-\xff]/g, '').slice(0, 2000),
    ]);
    const body = sample.body === undefined ? undefined : Buffer.from(sample.body, 'latin1');
    return { method: sample.method, target, headers: Object.fromEntries(headers), body };
  };
}
