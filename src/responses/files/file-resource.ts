/**
 * A return value that sends a file, with ranges and conditional requests. The path is trusted.
 *
 * @example return new FileResource(receipt.path, { filename: `Receipt ${receipt.number}.pdf` })
 */
export class FileResource {
  /** Keeps an object with the same fields from passing for one. */
  declare protected readonly nominal: never;
  readonly path: string | URL;
  /** Makes it a download, to be saved under this name, which may be any text. */
  readonly filename: string | undefined;

  constructor(path: string | URL, options: { readonly filename?: string | undefined } = {}) {
    this.path = path;
    this.filename = options.filename;
  }
}
