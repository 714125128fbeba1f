import { isDeepStrictEqual } from 'node:util';
import { expect } from 'chai';
import fc from 'fast-check';
import { serve } from '../../support/http.js';
import { documentOf, expectDescribed, expectValid } from '../support.js';
import { type Cell, CELLS, GridController } from './app.js';
import { validValues } from './arbitrary.js';
import { byOpenApiFetch, bySwaggerClient, type Call, callFor, mediaOf, type Reply } from './clients.js';

describe('Clients that follow the document', function () {
  this.timeout(120_000);
  let document;
  before(() => (document = documentOf(GridController)));

  const operationOf = ({ path, method }: Cell) => document.paths[path][method.toLowerCase()];

  /** Gives a line for each cell whose reply is wrong, so that one run shows them all. */
  async function wrongReplies(client, calls: [Cell, Call][], isRight: (reply: Reply, cell: Cell) => boolean) {
    const { url } = await serve(GridController);
    const wrong: string[] = [];
    for (const [cell, call] of calls) {
      const reply = await client(document, url, cell.method, cell.path, call);
      if (!isRight(reply, cell)) wrong.push(`${cell.id} ${JSON.stringify(call)}: ${reply.text}`);
      else expectDescribed(document, operationOf(cell), reply.status, reply.contentType, reply.text);
    }
    return wrong;
  }

  const samples = (cells: Cell[]) =>
    cells.map((cell): [Cell, Call] => [cell, callFor(document, operationOf(cell), { value: cell.kind.value })]);
  const isEchoed = ({ status, text }: Reply, { kind }: Cell) =>
    status === 200 && isDeepStrictEqual(JSON.parse(text), { value: kind.value });

  it('have a valid one', () => expectValid(document));

  it('get each value through with swagger-client', async () => {
    // It leaves % unescaped in a cookie, and parses a form's texts as JSON, which rounds long digits.
    const cells = CELLS.filter(({ id }) => !/^(cookie_text|(part|form\w+|multipartField)_bigint)$/.test(id));
    expect(await wrongReplies(bySwaggerClient, samples(cells), isEchoed)).to.eql([]);
  });

  it('get each value through with openapi-fetch', async () => {
    // It sends no cookies, and writes an object in a header as [object Object].
    const isSupported = (cell: Cell) =>
      cell.place !== 'cookie' &&
      !(cell.place.startsWith('header') && !operationOf(cell).parameters[0].content && isObject(cell.kind.value));
    expect(await wrongReplies(byOpenApiFetch, samples(CELLS.filter(isSupported)), isEchoed)).to.eql([]);
  });

  it('are never refused a value that it calls valid', async () => {
    const calls = CELLS.flatMap((cell, index) => {
      const { parameters = [] } = operationOf(cell);
      const [, media] = mediaOf(operationOf(cell));
      const schemaOf = ({ schema, content }) => schema ?? content['application/json'].schema;
      // Clients leave a null parameter out.
      const sendable = (parameter) => validValues(document, schemaOf(parameter)).filter((value) => value !== null);
      const arbitrary = fc.record({
        parameters: fc.record(Object.fromEntries(parameters.map((it) => [it.name, sendable(it)])), {
          requiredKeys: parameters.filter(({ required }) => required).map(({ name }) => name),
        }),
        body: media
          ? validValues(document, media.schema).filter((body: any) => /json/i.test(cell.place) || body.value !== null)
          : fc.constant(undefined),
      });
      return fc.sample(arbitrary, { seed: index, numRuns: 1 }).map((call): [Cell, Call] => [cell, call]);
    });
    expect(await wrongReplies(bySwaggerClient, calls, ({ status }) => status === 200)).to.eql([]);
  });
});

function isObject(value: unknown) {
  return typeof value === 'object' && !Array.isArray(value);
}
