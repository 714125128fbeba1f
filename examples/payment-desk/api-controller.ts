import {
  GetMapping,
  Int,
  PathVariable,
  PostMapping,
  RequestBody,
  RequestParam,
  ResponseEntity,
  ResponseStatus,
  RestController,
  UriComponentsBuilder,
  UUID,
  Valid,
} from 'koa-argument-resolvers';
import { z } from 'zod';
import { Channel } from '../channel/channel.js';
import { Currency, NewPayment, Payment, paymentRules, Payments } from './payments.js';

@RestController('/api/payments')
export class PaymentsController {
  constructor(private readonly payments: Payments) {}

  @GetMapping('/', {
    summary: 'List payments, newest first',
    returns: [Payment],
    produces: ['application/json', 'text/csv'],
  })
  list(
    @RequestParam('size', { type: Int, defaultValue: '${payments.page-size}' })
    @Valid(z.number().min(1).max(100))
    size: number,
    @RequestParam('currency', { type: [Currency], required: false }) currencies?: Currency[],
  ) {
    return this.payments
      .newestFirst()
      .filter(({ currency }) => currencies?.includes(currency) ?? true)
      .slice(0, size);
  }

  @GetMapping('/{id}', { summary: 'Show a payment', returns: Payment })
  show(@PathVariable('id', { type: UUID }) id: string) {
    return this.payments.find(id) ?? ResponseEntity.notFound();
  }

  @PostMapping('/', { summary: 'Take a payment', returns: Payment, consumes: 'application/json' })
  @ResponseStatus(201)
  create(
    @RequestBody() @Valid(paymentRules) details: NewPayment,
    @Channel() channel: string | undefined,
    uri: UriComponentsBuilder,
  ) {
    const payment = this.payments.add(details, { channel });
    return ResponseEntity.created(uri.path('/api/payments/{id}').build({ id: payment.id }), payment);
  }

  @PostMapping('/batch', { summary: 'Take several payments, as JSON or CSV', returns: [Payment] })
  @ResponseStatus(201)
  createAll(@RequestBody({ type: [NewPayment] }) @Valid(z.array(paymentRules).max(100)) batch: NewPayment[]) {
    return batch.map((details) => this.payments.add(details));
  }
}
