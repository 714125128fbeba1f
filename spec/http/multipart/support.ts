import { readdirSync } from 'node:fs';
import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import { expect } from 'chai';
import {
  Int,
  MultipartFile,
  MultipartRequest,
  RequestMapping,
  RequestParam,
  RequestPart,
} from 'koa-argument-resolvers';
import sinon from 'sinon';
import { digest, Item } from '../../conformance/models.js';
import { eventually, gate, later, multipart, scratchFolder, serve, type Setup } from '../../support/http.js';

/** What the handler of `/hold` waits for. */
export const held = { gate: gate() };

class Uploads {
  @RequestMapping()
  async all({ fields, files }: MultipartRequest) {
    const echoed: unknown[] = [];
    for (const file of [...files.values()].flat()) {
      echoed.push({
        name: file.name,
        filename: file.filename,
        sent: file.originalFilename,
        type: file.contentType,
        ...digest(await file.bytes()),
      });
    }
    return { fields, files: echoed };
  }
  @RequestMapping('/none') none() {
    return 'unread';
  }
  @RequestMapping('/throw') throws(_file: MultipartFile) {
    throw new Error('failed');
  }
  @RequestMapping('/refuse') refuses(_file: MultipartFile, @RequestParam() _n: number) {}
  @RequestMapping('/back') back(file: MultipartFile) {
    return file.stream();
  }
  @RequestMapping('/hold') async holds(file: MultipartFile) {
    await held.gate.opened;
    await file.bytes();
  }
  @RequestMapping('/move') async move(file: MultipartFile, to: string) {
    await file.moveTo(to);
    return file.text();
  }
  @RequestMapping('/file') async file(@RequestPart() f: MultipartFile, @RequestParam({ required: false }) a: string) {
    return { a, filename: f.filename, type: f.contentType, ...digest(await f.bytes()) };
  }
  @RequestMapping('/parts')
  parts(
    @RequestPart({ type: [Item] }) items: Item[],
    @RequestPart({ type: Int }) n: number,
    @RequestPart() text: string,
    @RequestPart() bytes: Buffer,
  ) {
    return [items, n, text, bytes.toString('hex')];
  }
}

export async function start(setup?: Setup, over = serve) {
  const folder = scratchFolder();
  const server = await over(Uploads, { uploadDirectory: folder, ...setup });
  return Object.assign(server, { folder, isClean: () => eventually(() => expect(readdirSync(folder)).to.eql([])) });
}

export const file = multipart([
  ['name="file"; filename="a"', 'abc'],
  ['name="_file"; filename="a"', 'abc'],
]);

export const head = (length: number) =>
  `POST / HTTP/1.1\nContent-Type: multipart/form-data; boundary=XbX\nContent-Length: ${length}`;

/** The fields and files that these parts are read as. */
export const only = async (parts, boundary?: string, method?: string) =>
  (await start()).json('/', { ...multipart(parts, boundary), method });

export function stubbing(name: 'open' | 'rename', fake) {
  const stub = sinon.stub(fs, name);
  stub.callsFake(fake((stub as any).wrappedMethod));
  syncBuiltinESMExports();
  later(() => (stub.restore(), syncBuiltinESMExports()));
}
