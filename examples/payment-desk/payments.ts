import { randomUUID } from 'node:crypto';
import { EventEmitter, on } from 'node:events';
import { injectable } from 'inversify';
import { Field, Int, type Pageable, UUID } from 'koa-argument-resolvers';
import { z } from 'zod';

export enum Currency {
  EUR = 'EUR',
  GBP = 'GBP',
  USD = 'USD',
}

export class NewPayment {
  @Field() payer!: string;
  @Field() email!: string;
  @Field({ type: Int }) cents!: number;
  @Field({ type: Currency }) currency: Currency = Currency.EUR;
}

export const paymentRules = z.object({
  payer: z
    .string('Enter a name')
    .trim()
    .min(2, 'Enter a name of two letters or more')
    .max(60, 'Use 60 letters at most'),
  email: z.email('Enter an address such as billing@example.com').max(254),
  cents: z.number('Enter an amount').min(1, 'Enter an amount above zero').max(1_000_000, 'The most is 10,000.00'),
});

export class Payment extends NewPayment {
  @Field({ type: UUID, required: true }) id: string = randomUUID();
  @Field({ required: true }) createdAt: Date = new Date();
  @Field() channel?: string;
  @Field({ description: 'The file name of the receipt.' }) receipt?: string;
  @Field() refundedAt?: Date;
}

export class NoSuchPayment extends Error {}
export class AlreadyRefunded extends Error {}

export const SORTABLE = ['createdAt', 'cents', 'payer'] as const;
type Sortable = (typeof SORTABLE)[number];

const MOST_KEPT = 1000;

/** In memory, as this is an example. */
@injectable('Singleton')
export class Payments {
  readonly #byId = new Map<string, Payment>();
  readonly #changes = new EventEmitter().setMaxListeners(0);

  add(details: NewPayment, extras: Pick<Payment, 'channel' | 'receipt'> = {}): Payment {
    const payment = Object.assign(new Payment(), details, extras);
    this.#byId.set(payment.id, payment);
    if (this.#byId.size > MOST_KEPT) this.#byId.delete(this.#byId.keys().next().value!);
    this.#changes.emit('change', payment);
    return payment;
  }

  refund(id: string): Payment {
    const payment = this.get(id);
    if (payment.refundedAt) throw new AlreadyRefunded(`It was refunded at ${payment.refundedAt.toISOString()}.`);
    payment.refundedAt = new Date();
    this.#changes.emit('change', payment);
    return payment;
  }

  get(id: string): Payment {
    const payment = this.#byId.get(id);
    if (!payment) throw new NoSuchPayment(`There is no payment ${id}.`);
    return payment;
  }

  /** Sorted by each of the orders in turn, and then newest first. */
  sorted(orders: Pageable['sort']): Payment[] {
    const compare = (a: Payment, b: Payment, { property, direction }: Pageable['sort'][number]) => {
      const [left, right] = [a[property as Sortable], b[property as Sortable]];
      return (Number(left > right) - Number(left < right)) * (direction === 'asc' ? 1 : -1);
    };
    const newestFirst = [...this.#byId.values()].reverse();
    return newestFirst.sort((a, b) => orders.reduce((result, order) => result || compare(a, b, order), 0));
  }

  /** The latest payments, and then each one that is made or changed, until the signal fires. */
  async *follow(latest: number, signal: AbortSignal): AsyncGenerator<Payment> {
    const changes = on(this.#changes, 'change', { signal });
    yield* [...this.#byId.values()].slice(-latest);
    for await (const [payment] of changes) yield payment;
  }
}
