import { BODY, type Place } from '../../errors/faults.js';
import { decodeDocument } from '../charsets.js';
import type { Limits } from '../limits.js';
import { type MediaType, parseMediaType } from '../media-type.js';

/** A body or a part, read whole and inflated: what a message converter reads. */
export class HttpMessage {
  readonly bytes: Buffer;
  readonly mediaType: MediaType;
  readonly limits: Limits;
  /** Where it stood in the request, for faults. */
  readonly place: Place;

  /** @internal */
  constructor(bytes: Buffer, mediaType: MediaType, limits: Limits, place: Place = BODY) {
    this.bytes = bytes;
    this.mediaType = mediaType;
    this.limits = limits;
    this.place = place;
  }

  /** Decodes by byte-order mark, declared charset or else UTF-8, and refuses bytes that do not fit. */
  text(): string {
    return decodeDocument(this.bytes, this.mediaType.parameters.charset, this.place);
  }

  /** The same message with other content, as body advice returns it after decrypting. */
  with(content: Buffer | string, contentType?: string): HttpMessage {
    let mediaType = contentType === undefined ? this.mediaType : parseMediaType(contentType);
    if (typeof content === 'string') mediaType = { type: mediaType.type, parameters: {} };
    return new HttpMessage(Buffer.from(content), mediaType, this.limits, this.place);
  }
}
