/**
 * An item of a stream, with the fields that an `EventSource` reads. Other formats send its data alone.
 *
 * @example yield new ServerSentEvent(payment, { event: 'paid', id: payment.id })
 */
export class ServerSentEvent<Data = unknown> {
  /** Keeps an object with the same fields from passing for one. */
  declare protected readonly nominal: never;
  /** Undefined sends the other fields alone, and the client fires no event. */
  readonly data: Data;
  /** The name that the client listens for. Default: `message`. */
  readonly event: string | undefined;
  /** What the client sends as `Last-Event-ID` when it connects again. */
  readonly id: string | number | bigint | undefined;
  /** How many milliseconds the client waits before it connects again. */
  readonly retry: number | undefined;

  constructor(
    data: Data,
    fields: {
      readonly event?: string | undefined;
      readonly id?: string | number | bigint | undefined;
      readonly retry?: number | undefined;
    } = {},
  ) {
    const { event, id, retry } = fields;
    if (retry !== undefined && !(Number.isSafeInteger(retry) && retry >= 0)) {
      throw new RangeError(`An event's retry is a whole number of milliseconds, not ${retry}.`);
    }
    this.data = data;
    this.event = event;
    this.id = id;
    this.retry = retry;
  }
}
