import { ControllerAdvice, ExceptionHandler, ResponseStatusError } from 'koa-argument-resolvers';
import { AlreadyRefunded, NoSuchPayment } from './payments.js';

/** The desk's own errors know nothing of HTTP. This is where they get their answers. */
@ControllerAdvice()
export class DeskErrors {
  @ExceptionHandler(NoSuchPayment)
  missing(error: NoSuchPayment) {
    throw new ResponseStatusError(404, error.message);
  }

  @ExceptionHandler(AlreadyRefunded)
  refunded(error: AlreadyRefunded) {
    throw new ResponseStatusError(409, error.message);
  }
}
