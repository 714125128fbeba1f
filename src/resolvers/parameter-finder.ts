import type { Sent } from '../binding/form/form-node.js';
import { FormOpener } from '../binding/form/form-opener.js';
import { isBoolean } from '../binding/readers/single-text.js';
import type { Shape } from '../binding/shapes/shape.js';
import { A_FILE, optionsOf, takesList, takesObject, takesOnlyFiles, takesText } from '../binding/shapes/traits.js';
import { faults } from '../errors/faults.js';
import { requestError } from '../errors/request-error.js';
import type { MultipartFile } from '../http/multipart/multipart-file.js';
import { andThen } from '../promises/maybe-promise.js';
import type { WebRequest } from '../request/web-request.js';

/** Finds what was sent under a name for one shape, in the query, a form or a multipart body. */
export class ParameterFinder {
  readonly #source: string;
  readonly #opener: FormOpener;
  readonly #takes: 'files' | 'keys' | 'list' | 'boolean' | 'single';
  readonly #keepsBrackets: boolean;

  constructor(shape: Shape, source: string) {
    this.#source = source;
    this.#opener = new FormOpener(shape);
    this.#keepsBrackets = takesText(shape);
    if (takesOnlyFiles(shape)) this.#takes = 'files';
    else if (takesObject(shape)) this.#takes = 'keys';
    else if (takesList(shape)) this.#takes = 'list';
    else this.#takes = optionsOf(shape).some((it) => it.kind === 'scalar' && isBoolean(it)) ? 'boolean' : 'single';
  }

  find(name: string, request: WebRequest): unknown {
    const takes = this.#takes;
    if (takes === 'files') return this.files(name, request);
    if (takes === 'keys' || (takes === 'list' && mayHaveItems(request))) return this.#gather(name, request);
    const parameters = request.sentParameters;
    const found = parameters.find(name);
    return takes === 'boolean' && parameters.hasForm ? this.#withOrigins(found, name, request) : found;
  }

  /** Text in a file's place is the sign of a form that lacks its enctype, and is not passed over. */
  async files(name: string, request: WebRequest): Promise<MultipartFile[] | undefined> {
    const multipart = await request.multipart();
    const files = multipart.filesNamed(name);
    if (files) await this.#opener.openFiles(multipart);
    if (files || ![await request.sentParameters.find(name)].flat().some(Boolean)) return files;
    throw requestError(faults.invalid({ source: this.#source, name }, A_FILE));
  }

  #gather(name: string, request: WebRequest): unknown {
    const takesKeys = this.#takes === 'keys';
    return this.#opener.open(request, name, (form) => asTexts(form.named(name, takesKeys), this.#keepsBrackets));
  }

  /** Which of a boolean's values counts depends on whether they came in the body. */
  #withOrigins(found: unknown, name: string, request: WebRequest): unknown {
    return andThen(found, (texts) =>
      Array.isArray(texts) && texts.length > 1
        ? this.#opener.open(request, name, (form) => form.named(name, false))
        : texts,
    );
  }
}

/** What `lookUp` is known to give, a text or several, wherever those say it all. */
function asTexts(sent: Sent | undefined, keepsBrackets: boolean): Sent | string[] | undefined {
  if (typeof sent !== 'object' || sent.hasChildren || sent.splitter) return sent;
  if (sent.values.some((value) => typeof value !== 'string' && (value.file ?? value.isJson))) return sent;
  const texts = sent.values.map((value) => (typeof value === 'string' ? value : value.text()));
  return sent.isItems && texts.length === 1 && (keepsBrackets || /[,| {[]/.test(texts[0]!)) ? sent : texts;
}

/** Whether a list may have come in other ways than by repeating its name: in a form, with brackets, or with escapes. */
function mayHaveItems(request: WebRequest): boolean {
  const url = request.ctx.req.url ?? '';
  return request.sentParameters.hasForm || url.includes('[') || url.includes('%');
}
