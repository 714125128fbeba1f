/** Something that the server relies on is out of order. Koa logs it and answers with the status. */
export class UnavailableError extends Error {
  override readonly name: string = 'UnavailableError';
  readonly status: number;

  constructor(message: string, cause: unknown, status = 503) {
    super(message, { cause });
    this.status = status;
  }
}
