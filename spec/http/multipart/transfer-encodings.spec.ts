import { randomBytes } from 'node:crypto';
import { transferDecoder } from '#internal/http/multipart/transfer-encodings.js';
import fc from 'fast-check';
import { expect } from 'chai';
import { digest } from '../../conformance/models.js';
import { multipart } from '../../support/http.js';
import { holds } from '../../support/properties.js';
import { only, start } from './support.js';

describe('a transfer encoding', () => {
  it('is undone for a text part', async () => {
    const parts = [
      ['name="a"', 'é', 'Content-Transfer-Encoding: 8bit'],
      ['name="a"', 'w6k=', 'Content-Transfer-Encoding: base64'],
    ];
    expect((await only(parts)).fields).to.eql({ a: ['é', 'é'] });
  });

  it('may be base64 that is wrapped into lines', async () => {
    const content = randomBytes(100_000);
    const wrapped = content.toString('base64').replace(/.{76}/g, '$&\r\n');
    const { files } = await only([['name="f"; filename="a"', wrapped, 'Content-Transfer-Encoding: BASE64']]);
    expect(files[0]).to.include(digest(content));
  });

  it('may be quoted-printable', async () => {
    const part = ['name="a"', '=E2=82=ac1=\r\n00 =3D a lot', 'Content-Transfer-Encoding: quoted-printable'];
    expect((await only([part])).fields).to.eql({ a: ['€100 = a lot'] });
  });

  it('is refused where base64 would be garbled', async () => {
    const server = await start();
    for (const content of ['not base64!', 'YQ==YQ==']) {
      const { json } = await server.send('/', multipart([['name="a"', content, 'Content-Transfer-Encoding: base64']]));
      expect(json.detail).to.include('not the base64');
    }
  });

  const encoders = {
    base64: (bytes: Buffer) => bytes.toString('base64').replace(/.{7}/g, '$&\r\n'),
    'quoted-printable': (bytes: Buffer) => bytes.toString('hex').replace(/../g, '=$&').replace(/.{9}/g, '$&= \r\n'),
  };
  for (const [name, encode] of Object.entries(encoders)) {
    holds(
      `gives the same bytes from ${name} in chunks of any size`,
      [fc.uint8Array({ maxLength: 99, size: 'max' }), fc.integer({ min: 1, max: 99 })],
      (sent, size) => {
        const decode = transferDecoder(name)!;
        const chunks = encode(Buffer.from(sent)).match(new RegExp(`[^]{1,${size}}`, 'g')) ?? [];
        expect(Buffer.concat([...chunks.map((chunk) => decode(Buffer.from(chunk))), decode()])).to.eql(
          Buffer.from(sent),
        );
      },
    );
  }
});
