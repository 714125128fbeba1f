import {
  type Converter,
  Errors,
  Field,
  GetMapping,
  ModelAndView,
  ModelAttribute,
  MultipartFile,
  PostMapping,
  Redirect,
  RedirectAttributes,
  RestController,
  SessionAttributes,
  SessionStatus,
  Valid,
} from 'koa-argument-resolvers';
import { z } from 'zod';
import { Currency, NewPayment, paymentRules, Payments } from './payments.js';
import { Receipts } from './receipts.js';

/** People type 12.50, and the desk counts 1250 cents. */
const Amount: Converter<number> = {
  expected: 'an amount such as 12.50',
  convert(text) {
    const [, whole, fraction = ''] = /^(\d{1,9})(?:[.,](\d\d?))?$/.exec(text) ?? [];
    return whole === undefined ? undefined : Number(whole + fraction.padEnd(2, '0'));
  },
};

class Draft extends NewPayment {
  @Field({ type: Amount, name: 'amount' }) declare cents: number;
}

class Confirmation {
  @Field() receipt?: MultipartFile;
  @Field() agreed: boolean = false;
}

const confirmationRules = z.object({
  receipt: z
    .instanceof(MultipartFile, { error: 'Choose the receipt' })
    .refine(({ filename }) => /\.(pdf|png|jpe?g)$/i.test(filename), 'Choose a PDF, PNG or JPEG file')
    .refine(({ size }) => size <= 2_000_000, 'Choose a file of 2 MB at most'),
  agreed: z.literal(true, 'Tick the box to go on'),
});

@RestController('/checkout')
@SessionAttributes('draft')
export class CheckoutController {
  constructor(
    private readonly payments: Payments,
    private readonly receipts: Receipts,
  ) {}

  @ModelAttribute()
  draft() {
    return new Draft();
  }

  @GetMapping()
  details() {
    return new ModelAndView('details', { currencies: Object.values(Currency) });
  }

  @PostMapping()
  submitDetails(@ModelAttribute('draft') @Valid(paymentRules) _draft: Draft, errors: Errors) {
    if (!errors.hasErrors()) return new Redirect('/checkout/confirm', 303);
    return new ModelAndView('details', { currencies: Object.values(Currency), errors }, 422);
  }

  @GetMapping('/confirm')
  confirm(@ModelAttribute('draft', { binding: false }) @Valid(paymentRules) _draft: Draft, draftErrors: Errors) {
    return draftErrors.hasErrors() ? new Redirect('/checkout') : new ModelAndView('confirm');
  }

  @PostMapping('/confirm')
  async pay(
    @ModelAttribute('draft', { binding: false }) @Valid(paymentRules) draft: Draft,
    draftErrors: Errors,
    @Valid(confirmationRules) confirmation: Confirmation,
    errors: Errors,
    status: SessionStatus,
    attributes: RedirectAttributes,
  ) {
    if (draftErrors.hasErrors()) return new Redirect('/checkout', 303);
    if (errors.hasErrors()) return new ModelAndView('confirm', { errors }, 422);
    const receipt = confirmation.receipt!;
    const payment = this.payments.add(draft, { channel: 'checkout', receipt: receipt.filename });
    await this.receipts.keep(payment.id, receipt);
    status.setComplete();
    attributes
      .addAttribute('id', payment.id)
      .addFlashAttribute('message', `Thank you, ${payment.payer}. Your payment is in.`);
    return new Redirect('/payments/{id}', 303);
  }
}
