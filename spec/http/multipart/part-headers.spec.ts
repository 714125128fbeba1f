import { safeFilename } from '#internal/http/multipart/filenames.js';
import { PartHeaders } from '#internal/http/multipart/part-headers.js';
import { expect } from 'chai';
import { RequestError } from 'koa-argument-resolvers';
import { holds, text } from '../../support/properties.js';
import { only } from './support.js';

describe("a part's headers", () => {
  it('may have folders in a name, and filename*', async () => {
    const names = [
      'filename="../../etc/passwd"',
      'filename="C:\\dir\\a.txt"',
      `filename="x"; filename*=UTF-8''%E2%82%AC%2F..%2Fb.txt`,
      'filename="a\\"b"',
    ];
    const { files } = await only(names.map((name) => [`name="f"; ${name}`, 'x']));
    expect(files.map(({ filename, sent }) => [filename, sent])).to.eql([
      ['passwd', '../../etc/passwd'],
      ['a.txt', 'C:\\dir\\a.txt'],
      ['b.txt', '€/../b.txt'],
      ['a_b', 'a"b'],
    ]);
  });

  it('that RFC 7578 does not know are ignored', async () => {
    const others = ['Content-MD5: Q2hlY2s=', 'Content-Length: 99', 'X-Amz_Meta.1:', 'Content-Encoding: gzip'];
    expect((await only([['name="a"', '1', ...others]])).fields).to.eql({ a: ['1'] });
  });

  it('may be folded, and spelt in any letter case', () => {
    const headers = new PartHeaders(
      ' \r\ncontent-DISPOSITION:form-data;\r\n\tNAME=a;\r\n filename="b"\r\nCONTENT-TYPE :\tx/y ',
    );
    expect([headers.name('utf-8'), headers.filename('utf-8'), headers.contentType]).to.eql(['a', 'b', 'x/y']);
  });

  it('are not misread after a refusal', () => {
    expect(() => new PartHeaders('Content-Disposition: form-data; filename="a"')).to.throw(RequestError, 'a name');
    expect(new PartHeaders('Content-Disposition: form-data; name=b').name('utf-8')).to.equal('b');
  });

  holds(
    'a file name arrives, and its safe form is one plain name',
    [text.filter((it) => !/%(22|0[AD])/.test(it))],
    (name) => {
      const escaped = Buffer.from(name.replace(/["\r\n]/g, encodeURIComponent)).toString('latin1');
      const headers = new PartHeaders(`Content-Disposition: form-data; name="f"; filename="${escaped}"`);
      expect([headers.name('utf-8'), headers.filename('utf-8')]).to.eql(['f', name]);
      expect(safeFilename(name)).to.match(/^[^./\\\p{Cc}][^/\\\p{Cc}]*$/u);
    },
  );
});
