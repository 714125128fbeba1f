import type { Strictness } from '../../binding/binding.js';
import { ModelSource } from '../../binding/form/model-source.js';
import { RequestForm } from '../../binding/form/request-form.js';
import type { Shape } from '../../binding/shapes/shape.js';
import type { MultiValueMap } from '../../http/multi-value-map.js';
import { MultipartRequest } from '../../http/multipart/multipart-request.js';
import { toPairs } from '../../http/pairs.js';
import type { WebRequest } from '../../request/web-request.js';
import type { Bound } from '../typing/argument-binder.js';
import type { BoundArgument } from '../typing/bound-argument.js';

/** Binds a model body that came as a form. Unlike a model attribute, it takes nothing from the query or the path. */
export class FormBody {
  readonly #source: ModelSource;
  readonly #argument: BoundArgument;
  readonly #strictness: Strictness;

  constructor(shape: Shape, argument: BoundArgument, strictness: Strictness) {
    this.#source = new ModelSource(shape, 'form', shape.kind === 'schema' || strictness.refusesUnknown);
    this.#argument = argument;
    this.#strictness = strictness;
  }

  bind(body: MultiValueMap | MultipartRequest, request: WebRequest): Bound {
    if (!(body instanceof MultipartRequest)) return this.#bindForm(new RequestForm(request, toPairs(body)), request);
    return this.#source.opener.ofParts(body, request).then((form) => this.#bindForm(form, request));
  }

  #bindForm(form: RequestForm, request: WebRequest): Bound {
    return this.#argument.text(this.#source.sentIn(form, request), request, { form, strictness: this.#strictness });
  }
}
