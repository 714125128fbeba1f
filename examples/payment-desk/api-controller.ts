import {
  FileResource,
  GetMapping,
  Int,
  Pageable,
  PageableDefault,
  PathVariable,
  PostMapping,
  RequestBody,
  RequestParam,
  ResponseEntity,
  ResponseStatus,
  ResponseStatusError,
  RestController,
  ServerSentEvent,
  UriComponentsBuilder,
  UUID,
  Valid,
  Value,
} from 'koa-argument-resolvers';
import { z } from 'zod';
import { Channel } from '../channel/channel.js';
import { Currency, NewPayment, Payment, paymentRules, Payments, SORTABLE } from './payments.js';
import { Receipts } from './receipts.js';
import { Roles } from './roles.js';

const NO_SUCH_PAYMENT = { description: 'There is no such payment.' };

@RestController('/api/payments')
export class PaymentsController {
  constructor(
    private readonly payments: Payments,
    private readonly receipts: Receipts,
  ) {}

  @GetMapping('/', {
    summary: 'List payments, newest first',
    responses: { 200: [Payment] },
    produces: ['application/json', 'text/csv'],
  })
  list(
    @PageableDefault({ sortable: SORTABLE }) page: Pageable,
    @RequestParam('currency', { type: [Currency], required: false }) currencies?: Currency[],
  ) {
    return this.payments
      .sorted(page.sort)
      .filter(({ currency }) => currencies?.includes(currency) ?? true)
      .slice(page.offset, page.offset + page.size);
  }

  @GetMapping('/live', { summary: 'Follow payments', responses: { 200: Payment }, produces: 'text/event-stream' })
  async *live(@Value('${payments.latest}', { type: Int }) latest: number, signal: AbortSignal) {
    for await (const payment of this.payments.follow(latest, signal)) {
      yield new ServerSentEvent(payment, { event: 'payment' });
    }
  }

  @GetMapping('/{id}', { summary: 'Show a payment', responses: { 200: Payment, 404: NO_SUCH_PAYMENT } })
  show(@PathVariable('id', { type: UUID }) id: string) {
    return this.payments.get(id);
  }

  @GetMapping('/{id}/receipt', {
    summary: 'Download a receipt',
    responses: { 200: FileResource, 404: NO_SUCH_PAYMENT },
  })
  receipt(@PathVariable('id', { type: UUID }) id: string) {
    const { receipt } = this.payments.get(id);
    if (!receipt) throw new ResponseStatusError(404, 'This payment has no receipt.');
    return new FileResource(this.receipts.pathOf(id), { filename: receipt });
  }

  @PostMapping('/{id}/refund', {
    summary: 'Refund a payment',
    responses: { 200: Payment, 404: NO_SUCH_PAYMENT, 409: { description: 'It is refunded already.' } },
  })
  @Roles('manager')
  refund(@PathVariable('id', { type: UUID }) id: string) {
    return this.payments.refund(id);
  }

  @PostMapping('/', { summary: 'Take a payment', responses: { 201: Payment }, consumes: 'application/json' })
  @ResponseStatus(201)
  create(
    @RequestBody() @Valid(paymentRules) details: NewPayment,
    @Channel() channel: string | undefined,
    uri: UriComponentsBuilder,
  ) {
    const payment = this.payments.add(details, { channel });
    return ResponseEntity.created(uri.path('/api/payments/{id}').build({ id: payment.id }), payment);
  }

  @PostMapping('/batch', { summary: 'Take several payments, as JSON or CSV', responses: { 201: [Payment] } })
  @ResponseStatus(201)
  createAll(@RequestBody({ type: [NewPayment] }) @Valid(z.array(paymentRules).max(100)) batch: NewPayment[]) {
    return batch.map((details) => this.payments.add(details));
  }
}
