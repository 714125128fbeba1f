import { exceeded } from '../../http/limits.js';
import type { MultipartRequest } from '../../http/multipart/multipart-request.js';
import type { Part } from '../../http/multipart/part.js';
import { toPairs } from '../../http/pairs.js';
import type { MaybePromise } from '../../promises/maybe-promise.js';
import type { WebRequest } from '../../request/web-request.js';
import { parseFieldPath } from '../field-path.js';
import type { Shape } from '../shapes/shape.js';
import { holds, itemOptionsOf, shapesUnder, takesList, takesObject } from '../shapes/traits.js';
import { RequestForm } from './request-form.js';

/** Reads a request's form for one shape, and does ahead whatever its readers, which do not wait, will need of a part. */
export class FormOpener {
  readonly #shape: Shape;
  readonly #hasWebFiles: boolean;

  constructor(shape: Shape) {
    this.#shape = shape;
    this.#hasWebFiles = holds(shape, (part) => part.kind === 'file' && part.isWebFile);
  }

  /** `name` is that of a named value. A model's fields stand under none. */
  open<Result>(
    request: WebRequest,
    name: string,
    use: (form: RequestForm) => MaybePromise<Result>,
  ): MaybePromise<Result> {
    const parameters = request.sentParameters;
    if (!parameters.hasForm || !request.bodySource.isMultipart) {
      return parameters.withForm((body) => use(new RequestForm(request, body)));
    }
    return request
      .multipart()
      .then((multipart) => this.ofParts(multipart, request, name))
      .then(use);
  }

  async ofParts(multipart: MultipartRequest, request: WebRequest, name = ''): Promise<RequestForm> {
    const { limits } = request;
    const parts = [...multipart.parts.values()].flat();
    if (request.sentParameters.query().length / 2 + parts.length > limits.parameters) {
      throw exceeded(limits, 'parameters', { source: 'request' });
    }
    await this.openFiles(multipart);
    let size = 0;
    for (const part of parts) {
      if (part.isField || !part.isJson || !this.#wantsData(part, name, limits.depth)) continue;
      size += part.size;
      if (size > limits.body) throw exceeded(limits, 'body', part.place);
      await part.message();
    }
    return new RequestForm(request, toPairs(multipart.parts));
  }

  async openFiles(multipart: MultipartRequest): Promise<void> {
    if (this.#hasWebFiles) await multipart.openBlobs();
  }

  /** A Blob of JSON is a file to the parser, and stays one unless it stands where an object or a list is declared. */
  #wantsData(part: Part, name: string, depth: number): boolean {
    if (!part.name.startsWith(name)) return false;
    const path =
      name === ''
        ? parseFieldPath(part.name, depth)
        : parseFieldPath(`_${part.name.slice(name.length)}`, depth)?.slice(1);
    const targets = (path ?? [part.name]).reduce(
      (shapes, key) => [...new Set(shapes.flatMap((shape) => shapesUnder(shape, key)))],
      [this.#shape],
    );
    const takesFile = (shape: Shape): boolean => itemOptionsOf(shape).some(({ kind }) => kind === 'file');
    return targets.some((shape) => (takesObject(shape) || takesList(shape)) && !takesFile(shape));
  }
}
