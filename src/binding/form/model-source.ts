import type { WebRequest } from '../../request/web-request.js';
import { checkSource, type FieldSource } from '../field.js';
import { alternativesOf, ANY, type Shape } from '../shapes/shape.js';
import { holds, isOpaqueSchema } from '../shapes/traits.js';
import { Children } from './children.js';
import { DeclaredNames } from './declared-names.js';
import { type FieldLookUp, lookUpIn } from './field-sources.js';
import { FormNode } from './form-node.js';
import { FormOpener } from './form-opener.js';
import { RequestForm, type RootNames } from './request-form.js';

/** Gathers what a request holds for one model: from one source, or from the query, the form and the path. */
export class ModelSource {
  readonly opener: FormOpener;
  readonly #from: FieldSource | undefined;
  readonly #names: RootNames;
  readonly #readsBody: boolean;
  /** Headers and cookies are asked for by name, so that no other can reach a model. */
  readonly #lookUps: (readonly [name: string, lookUp: FieldLookUp])[] = [];

  constructor(shape: Shape, from: FieldSource | undefined, keepsOthers = shape.kind === 'schema') {
    checkSource(from);
    const fields = alternativesOf(shape).flatMap((option) => (option.kind === 'object' ? option.fields : []));
    const tag = shape.kind === 'union' ? [{ name: shape.discriminator!.name, shape: ANY }] : [];
    const all = [...fields, ...tag];
    this.opener = new FormOpener(shape);
    this.#from = from;
    this.#names = {
      declared: isOpaqueSchema(shape) ? undefined : new DeclaredNames(all.map(({ name }) => name)),
      keepsOthers,
    };
    const hasFormField = holds(shape, (it) => it.kind === 'object' && it.fields.some((field) => field.from === 'form'));
    this.#readsBody = from === undefined || from === 'form' || hasFormField;
    if (from === 'header' || from === 'cookie') this.#lookUps = all.map((field) => [field.name, lookUpIn(from, field)]);
  }

  open(request: WebRequest, use: (form: RequestForm) => unknown): unknown {
    return this.#readsBody ? this.opener.open(request, '', use) : use(new RequestForm(request));
  }

  sentIn(form: RequestForm, request: WebRequest): FormNode {
    const from = this.#from;
    if (from !== 'header' && from !== 'cookie') return form.model(this.#names, from);
    const children = new Children();
    for (const [name, lookUp] of this.#lookUps) {
      const sent = lookUp(request, form);
      if (sent !== undefined) children.values[children.place(name)] = sent;
    }
    return FormNode.ofChildren(children);
  }
}
