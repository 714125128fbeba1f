import { randomBytes } from 'node:crypto';
import { expect } from 'chai';
import iconv from 'iconv-lite';
import { digest } from '../../conformance/models.js';
import { multipart } from '../../support/http.js';
import { only, start } from './support.js';

describe('the parts of a form', () => {
  it('may be a field with a type, and a file with none', async () => {
    const { fields, files } = await only([
      ['name="a"', iconv.encode('渠', 'gbk'), 'Content-Type: text/plain; charset=GBK'],
      ['filename="b"; name="f"', 'x'],
    ]);
    expect([fields, files[0].name, files[0].type]).to.eql([{ a: ['渠'] }, 'f', 'application/octet-stream']);
  });

  it('may be an empty file', async () =>
    expect((await only([['name=f; filename=e', '']])).files[0]).to.include({ filename: 'e', size: 0 }));

  const latin1 = (text: string) => Buffer.from(text, 'latin1');

  it('are decoded, names too, by a _charset_ field wherever it stands', async () => {
    const charset = ['name="_charset_"', 'ISO-8859-1'];
    const others = [
      [latin1('name="é"'), latin1('è')],
      ['name="own"', 'é', 'Content-Type: text/plain; charset=utf-8'],
      ['name="json"', '"é"', 'Content-Type: application/json'],
      [latin1('name="f"; filename="à"'), 'x'],
    ];
    for (const parts of [
      [charset, ...others],
      [...others, charset],
    ]) {
      const { fields, files } = await only(parts);
      expect(fields).to.eql({ _charset_: ['ISO-8859-1'], é: ['è'], own: ['é'], json: ['"é"'] });
      expect(files[0].sent).to.equal('à');
    }
  });

  it('pass over an empty _charset_, and refuse an unknown one', async () => {
    expect(
      (
        await only([
          ['name="_charset_"', ''],
          ['name="a"', 'é'],
        ])
      ).fields.a,
    ).to.eql(['é']);
    const answer = await (await start()).send('/', multipart([['name="_charset_"', 'klingon']]));
    expect([answer.status, ...answer.faults]).to.eql([415, 'part _charset_ unsupported-charset']);
  });

  it('are held to the limit for files when they are binary, and to that for bodies when they are text', async () => {
    const server = await start({ limits: { body: 1000, file: 200_000 } });
    const send = (path: string, ...part) =>
      server.send(
        path,
        multipart([
          ['name="f"', ...part],
          ['name="a"', '1'],
        ]),
      );
    const content = randomBytes(150_000);
    for (const headers of [['Content-Type: image/png'], []]) {
      expect((await send('/file', content, ...headers)).json).to.include({ a: '1', ...digest(content) });
      expect((await send('/file', randomBytes(200_001), ...headers)).json.detail).to.include('limits.file');
      expect((await send('/', content, ...headers)).json.detail).to.include('limits.body');
    }
    expect((await send('/file', '渠'.repeat(50_000))).json.detail).to.include('limits.body');
    await server.isClean();
  });
});
