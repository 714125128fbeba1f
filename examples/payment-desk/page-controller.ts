import {
  ExceptionHandler,
  GetMapping,
  ModelAndView,
  PathVariable,
  Redirect,
  RestController,
  UUID,
} from 'koa-argument-resolvers';
import { NoSuchPayment, Payments } from './payments.js';

@RestController()
export class PaymentPageController {
  constructor(private readonly payments: Payments) {}

  @GetMapping()
  home() {
    return new Redirect('/checkout');
  }

  @GetMapping('/payments')
  list() {
    return new ModelAndView('payments');
  }

  @GetMapping('/payments/{id}')
  show(@PathVariable('id', { type: UUID }) id: string) {
    return new ModelAndView('payment', { payment: this.payments.get(id) });
  }

  // A controller's own goes before the advice, which would answer with JSON.
  @ExceptionHandler(NoSuchPayment)
  missing() {
    return new ModelAndView('payment', {}, 404);
  }
}
