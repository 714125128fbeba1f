import { randomUUID } from 'node:crypto';
import { injectable } from 'inversify';
import { Field, Int, UUID } from 'koa-argument-resolvers';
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
  @Field() receipt?: string;
}

const MOST_KEPT = 1000;

/** In memory, as this is an example. */
@injectable('Singleton')
export class Payments {
  readonly #byId = new Map<string, Payment>();

  add(details: NewPayment, extras: Pick<Payment, 'channel' | 'receipt'> = {}): Payment {
    const payment = Object.assign(new Payment(), details, extras);
    this.#byId.set(payment.id, payment);
    if (this.#byId.size > MOST_KEPT) this.#byId.delete(this.#byId.keys().next().value!);
    return payment;
  }

  find(id: string): Payment | undefined {
    return this.#byId.get(id);
  }

  newestFirst(): Payment[] {
    return [...this.#byId.values()].reverse();
  }
}
