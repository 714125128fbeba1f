import { RequestError } from './request-error.js';

/**
 * Ends a request with a problem of this status. The detail is shown to the client.
 *
 * @example throw new ResponseStatusError(404, `No order ${id}`)
 */
export class ResponseStatusError extends RequestError {
  override readonly name: string = 'ResponseStatusError';

  constructor(
    status: number,
    detail?: string,
    { headers = {}, cause }: { readonly headers?: Readonly<Record<string, string>>; readonly cause?: unknown } = {},
  ) {
    if (!Number.isInteger(status) || status < 400 || status > 599) {
      throw new RangeError(`An error's status is from 400 to 599, not ${status}.`, { cause });
    }
    super([], { status, headers });
    if (detail) this.message = detail;
    if (cause !== undefined) this.cause = cause;
  }
}
