import { expect } from 'chai';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import {
  MultipartFile,
  PostMapping,
  RequestBody,
  RequestError,
  RequestParam,
  RequestPart,
  RequestReader,
} from 'koa-argument-resolvers';
import { checkCharset, decodeBytes } from '#internal/http/charsets.js';
import { multipart, type Send, serve } from '../support/http.js';

class Texts {
  @PostMapping('/param')
  param(@RequestParam('v') v: string) {
    return { v };
  }

  @PostMapping('/body')
  body(@RequestBody() v: string) {
    return { v };
  }

  @PostMapping('/json')
  json(@RequestBody({ type: Object }) body: object) {
    return body;
  }

  @PostMapping('/reader')
  async reader(reader: RequestReader) {
    return { v: (await reader.toArray()).join('') };
  }

  @PostMapping('/part')
  part(@RequestPart('v') v: string) {
    return { v };
  }

  @PostMapping('/file')
  async file(@RequestParam('v') file: MultipartFile) {
    return { v: await file.text() };
  }

  @PostMapping('/filename')
  filename(@RequestParam('v') file: MultipartFile) {
    return { v: file.filename };
  }
}

const FORM = 'application/x-www-form-urlencoded';
const latin1 = (text: string) => Buffer.from(text, 'latin1');
const typed = (type: string, charset: string, body: Buffer) => ({
  headers: { 'content-type': `${type}; charset="${charset}"` },
  body,
});
const E_ACUTE = latin1('é');
const textIn = (charset: string) => `Content-Type: text/plain; charset="${charset}"`;

/** Each place that can name a charset, sending an é in Latin-1. */
const PLACES: Record<string, (charset: string) => [string, Send]> = {
  'a form': (charset) => ['/param', typed(FORM, charset, latin1('v=%E9'))],
  'a text body': (charset) => ['/body', typed('text/plain', charset, E_ACUTE)],
  'a JSON body': (charset) => ['/json', typed('application/json', charset, latin1('{"v":"é"}'))],
  'a streamed body': (charset) => ['/reader', typed('text/plain', charset, E_ACUTE)],
  'a multipart body': (charset) => [
    '/param',
    typed('multipart/form-data; boundary=XbX', charset, multipart([['name="v"', E_ACUTE]]).body),
  ],
  'a _charset_ field': (charset) => [
    '/param',
    multipart([
      ['name="_charset_"', charset],
      ['name="v"', E_ACUTE],
    ]),
  ],
  'a field': (charset) => ['/param', multipart([['name="v"', E_ACUTE, textIn(charset)]])],
  'a part': (charset) => ['/part', multipart([['name="v"', E_ACUTE, textIn(charset)]])],
  'a file': (charset) => ['/file', multipart([['name="v"; filename="a"', E_ACUTE, textIn(charset)]])],
  'a file name': (charset) => ['/filename', multipart([[`name="v"; filename*="${charset}''%E9"`, 'x']])],
};

function decodesOrRefuses(name: string, bytes: Buffer) {
  const place = { source: 'body' } as const;
  try {
    return typeof decodeBytes(bytes, checkCharset(name, place), place) === 'string';
  } catch (error) {
    return error instanceof RequestError;
  }
}

describe('a charset', () => {
  for (const [place, request] of Object.entries(PLACES)) {
    it(`of ${place} is used or refused, however it is spelled`, async () => {
      const server = await serve(Texts);
      for (const charset of ['windows-1252', 'WINDOWS_1252', 'ISO_8859-1:1987']) {
        expect(await server.json(...request(charset)), charset).to.eql({ v: 'é' });
      }
      for (const charset of ['windows:1252', 'cp:1252', ':1252', 'utf-7:2000', 'base64:2000', 'constructor:2000']) {
        const { status, json } = await server.send(...request(charset));
        expect([status, json.errors[0].code], charset).to.eql([415, 'unsupported-charset']);
      }
    });
  }

  it('is known to be wide under any of its names', async () => {
    const server = await serve(Texts);
    const bytes = Buffer.from('v=é', 'utf16le');
    for (const charset of ['UTF-16LE', 'utf_16le', 'utf16le', 'ucs-2']) {
      expect(await server.json('/param', typed(FORM, charset, bytes)), charset).to.eql({ v: 'é' });
      const cut = await server.send('/body', typed('text/plain', charset, bytes.subarray(0, -1)));
      expect(cut.faults, charset).to.eql(['body undecodable']);
    }
  });

  it('fails only as a refusal, whatever its name is made of', () => {
    const pieces = [
      'windows',
      'cp',
      'utf',
      'iso',
      'ucs',
      '8859',
      '1252',
      '16',
      '32',
      '1',
      '7',
      'le',
      ':',
      '-',
      '_',
      ' ',
    ];
    const names = fc.array(fc.constantFrom(...pieces), { maxLength: 4 }).map((all) => all.join(''));
    const property = fc.property(names, (name) => decodesOrRefuses(name, latin1('abcd')));
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });

  it('fails only as a refusal, whichever it is', () => {
    // The table is filled at the first look-up.
    iconv.encodingExists('utf-8');
    const names = Object.keys((iconv as any).encodings);
    expect(names).to.include('cesu8');
    for (const hex of ['', '61', '61626364', 'eda0', '81', 'fffe00', '00d8']) {
      expect(
        names.filter((name) => !decodesOrRefuses(name, Buffer.from(hex, 'hex'))),
        hex,
      ).to.eql([]);
    }
  });
});
