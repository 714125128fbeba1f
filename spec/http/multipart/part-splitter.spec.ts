import { PartSplitter } from '#internal/http/multipart/part-splitter.js';
import fc from 'fast-check';
import { expect } from 'chai';
import { RequestError } from 'koa-argument-resolvers';
import { attempt, holds, soup } from '../../support/properties.js';

/** Each part's headers and content. */
function split(body: string, boundary: string, chunkSize = Infinity) {
  const parts: string[][] = [];
  let current: string[] = [];
  const splitter = new PartSplitter(boundary, {
    begin: (headers) => (current = [headers.trim(), '']),
    data: (bytes) => (current[1] += bytes.toString()),
    end: () => parts.push(current),
  });
  for (let at = 0; at < body.length; at += chunkSize) splitter.write(Buffer.from(body.slice(at, at + chunkSize)));
  splitter.end();
  return parts;
}

describe('splitting into parts', () => {
  it('allows blanks after any delimiter, a preamble and an epilogue', () => {
    const body =
      'Parts begin with --b, so:\r\n--b \t\r\nA: 1\r\n\r\none\r\n--b  \r\nB: 2\r\n\r\ntwo\r\n--b-- \r\n--b\r\nrest';
    for (const size of [1, 2, 1000])
      expect(split(body, 'b', size)).to.eql([
        ['A: 1', 'one'],
        ['B: 2', 'two'],
      ]);
  });

  it('allows a part that ends with its headers', () => {
    for (const size of [1, 1000])
      expect(split('--b\r\nA: 1\r\n\r\n--b\r\n\r\nx\r\n--b--', 'b', size)).to.eql([
        ['A: 1', ''],
        ['', 'x'],
      ]);
  });

  it('names what is wrong with the framing', () => {
    expect(() => split('--b\nA: 1\n\nx\n--b--\n', 'b')).to.throw(RequestError, 'end in LF');
    expect(() => split(`--c\r\n\r\n${'x'.repeat(99_999)}`, 'b')).to.throw(
      RequestError,
      'does not begin with the boundary',
    );
    for (const size of [100, Infinity]) {
      expect(() => split(`--b\r\nA: ${'x'.repeat(9000)}\r\n\r\n\r\n--b--`, 'b', size)).to.throw(
        RequestError,
        'part headers',
      );
      expect(() => split(`--b\r\n\r\n\r\n--b${' '.repeat(9000)}\r\n\r\n\r\n--b--`, 'b', size)).to.throw(
        RequestError,
        'part headers',
      );
    }
  });

  // Node searches for a short needle and for a long one in different ways.
  for (const boundary of ['b', '--a-long-boundary']) {
    const pieces = ['\r\n', '\r', '\n', '-', '--', ' ', 'x', `\r\n--${boundary}`, `\r\n--${boundary.slice(0, -1)}`];
    const delimiter = new RegExp(`\r\n--${boundary}(--|[ \t]*\r\n)`);
    const content = soup(...pieces).filter((it) => !delimiter.test(`\r\n${it}\r\n`));
    const size = fc.integer({ min: 1, max: 200 });

    holds(
      `gives back content that nearly holds the boundary ${boundary}`,
      [fc.array(content), size],
      (contents, size) => {
        const body = `${contents.map((it) => `--${boundary}\r\nA: 1\r\n\r\n${it}\r\n`).join('')}--${boundary}--`;
        expect(split(body, boundary, size)).to.eql(contents.map((it) => ['A: 1', it]));
      },
    );

    holds(
      `reads anything with the boundary ${boundary} the same in chunks as whole`,
      [soup(...pieces, '\r\n\r\n'), size],
      (rest, size) => {
        const read = (by?: number) =>
          attempt(RequestError, () => split(`--${boundary}${rest}\r\n--${boundary}--`, boundary, by));
        expect(read(size)).to.eql(read());
      },
    );
  }
});
