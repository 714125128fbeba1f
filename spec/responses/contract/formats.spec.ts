import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { stringify } from 'csv-stringify/sync';
import { Field, Int, MessageConverter, ServerSentEvent } from 'koa-argument-resolvers';
import { eventually, mountError, serve } from '../../support/http.js';
import { answerOf, declaring, sent } from './support.js';

class Payment {
  @Field({ type: Int, required: true }) id!: number;
  @Field({ name: 'paid_on', pattern: 'dd.MM.yyyy' }) paidOn?: Date;
}

const row = { id: 1, paidOn: new Date(0), card: 'SECRET' };
const PAYMENT = '{"id":1,"paid_on":"01.01.1970"}';
const CSV: MessageConverter = {
  mediaTypes: ['text/csv'],
  canWrite: Array.isArray,
  write: (rows) => stringify(rows as object[], { header: true }),
};

async function* streaming(...items: unknown[]) {
  yield* items;
}

describe('a declared response in other formats', () => {
  it("reaches an application's converter with only the declared fields", async () => {
    const bind = (container) => container.bind(MessageConverter).toConstantValue(CSV);
    const { text } = await answerOf({ responses: { 200: [Payment] }, produces: 'text/csv' }, () => [row], { bind });
    expect(text).to.equal('id,paid_on\n1,01.01.1970\n');
  });

  it('is text for a string, and JSON for what is only written as one', async () => {
    expect((await sent(String, 'a')).text).to.equal('a');
    expect((await sent(BigInt, 5n)).json).to.equal('5');
    expect((await sent(Date, new Date(0))).json).to.equal('1970-01-01T00:00:00.000Z');
  });

  it('is a JSON string for a string that is produced or asked for as JSON', async () => {
    const produces = 'application/json';
    expect((await answerOf({ responses: { 200: String }, produces }, () => 'a "é"')).json).to.equal('a "é"');
    expect((await answerOf({ responses: { 200: Buffer }, produces }, () => '[1]')).json).to.deep.equal([1]);
    const client = await serve(declaring({ responses: { 200: ['a'] } }, () => 'a'));
    expect(await client.json('/', { headers: { accept: produces } })).to.equal('a');
  });

  it('stops the mount where no converter writes a produced type', () => {
    const options = { responses: { 200: Payment }, produces: ['application/json', 'application/xml', 'text/plain'] };
    expect(mountError(declaring(options)).message).to.contain('produces application/xml and text/plain');
  });

  it('may be text or bytes of any type', async () => {
    for (const [type, value] of [
      [String, '<a/>'],
      [Buffer, Buffer.from('<a/>')],
    ]) {
      const { text } = await answerOf({ responses: { 200: type as never }, produces: 'application/xml' }, () => value);
      expect(text).to.equal('<a/>');
    }
  });
});

describe('a declared response that is streamed', () => {
  const rows: [string, unknown, unknown[], string][] = [
    ['application/x-ndjson', Payment, [row, row], `${PAYMENT}\n${PAYMENT}\n`],
    ['application/x-ndjson', [Payment], [row, [row]], `${PAYMENT}\n[${PAYMENT}]\n`],
    ['application/json', [Payment], [row, row], `[${PAYMENT},${PAYMENT}]`],
    ['text/event-stream', Payment, [row], `data: ${PAYMENT}\n\n`],
    ['text/event-stream', Date, [new Date(0)], 'data: "1970-01-01T00:00:00.000Z"\n\n'],
    [
      'text/event-stream',
      Payment,
      [new ServerSentEvent(row, { event: 'paid' }), new ServerSentEvent(undefined, { id: 2 })],
      `event: paid\ndata: ${PAYMENT}\n\nid: 2\n\n`,
    ],
    ['text/csv', String, ['a,', 'b'], 'a,b'],
  ];
  for (const [index, [produces, type, items, expected]] of rows.entries()) {
    it(`has each item written, as ${produces} (${index})`, async () => {
      const { url } = await serve(
        declaring({ responses: { 200: type as never }, produces }, () => streaming(...items)),
      );
      expect(await (await fetch(url)).text()).to.equal(expected);
    });
  }

  it('is a 500 where the first item does not fit', async () => {
    const { status, errors } = await sent(Payment, streaming({}));
    expect(status).to.equal(500);
    expect(errors).to.deep.equal(['The 200 response of Subject.get is not as declared: item.id is missing.']);
  });

  it('is cut off where a later one does not', async () => {
    const client = await serve(
      declaring({ responses: { 200: Payment } }, async function* () {
        yield row;
        await sleep(5);
        yield {};
      }),
    );
    expect(await client.send('/').catch((error) => error.code)).to.equal('ECONNRESET');
    await eventually(() => expect(client.errors[0].message).to.contain('item.id is missing'));
  });
});
