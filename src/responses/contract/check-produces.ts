import { alternativesOf, type Shape } from '../../binding/shapes/shape.js';
import { misdeclared } from '../../errors/declaration-error.js';
import type { HandlerMethod } from '../../handler/handler-method.js';
import { includedIn } from '../../http/media-type.js';
import { FormMessageConverter, TextMessageConverter } from '../../messages/built-in-converters.js';
import { type MessageConverter, MessageConverters } from '../../messages/message-converter.js';
import { isItemStreamType } from '../items/item-formats.js';
import { bareType } from '../negotiation.js';
import { producesOf } from '../produced-type.js';

/** `canWrite` needs a value, so an application's converter is taken at its word. */
function mayWrite(converter: MessageConverter, shape: Shape): boolean {
  if (converter.write === undefined || converter.constructor === FormMessageConverter) return false;
  if (converter.constructor !== TextMessageConverter) return true;
  return alternativesOf(shape).some(({ kind }) => kind === 'scalar' || kind === 'any');
}

/** Stops the mount for a produced type in which no success can be written. Bytes, which have no shape, suit any. */
export function checkProduces(handler: HandlerMethod, successes: readonly (Shape | undefined)[]): void {
  if (successes.length === 0) return;
  const converters = handler.services.get(MessageConverters).all;
  const isWritten = (type: string): boolean =>
    successes.some(
      (shape) => !shape || converters.some((it) => includedIn(it.mediaTypes, type) && mayWrite(it, shape)),
    );
  const unwritten = producesOf(handler)
    .map(bareType)
    .filter((type) => !isItemStreamType(type) && !isWritten(type));
  if (unwritten.length === 0) return;
  throw misdeclared(
    `It produces ${unwritten.join(' and ')}, in which no message converter writes its declared response`,
    'Bind a MessageConverter that does, or declare String or Buffer for a body that the handler writes',
  );
}
