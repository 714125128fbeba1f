import { ConversionService } from '../binding/conversion/conversion-service.js';
import type { Sent } from '../binding/form/form-node.js';
import { FormOpener } from '../binding/form/form-opener.js';
import { isBoolean } from '../binding/readers/single-text.js';
import type { Shape } from '../binding/shapes/shape.js';
import { A_FILE, optionsOf, takesList, takesObject, takesText } from '../binding/shapes/traits.js';
import { CollectionType, isSchema, unwrap } from '../binding/types.js';
import { faults } from '../errors/faults.js';
import { requestError } from '../errors/request-error.js';
import type { ArgumentResolver } from '../handler/argument-resolver.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import { andThen } from '../promises/maybe-promise.js';
import { MultipartFile } from '../http/multipart/multipart-file.js';
import type { WebRequest } from '../request/web-request.js';
import { asDeclaredMap } from './named-value/declared-map.js';
import {
  createNamedValueDecorator,
  type NamedValueDeclaration,
  type NamedValue,
  type NamedValueDecorator,
} from './named-value/named-value-decorator.js';
import { NamedValueResolver, takesAll } from './named-value/named-value-resolver.js';
import { isModelType } from './typing/model-type.js';

/**
 * A value from the query, a form or a multipart body, or an uploaded file. With no name on a `Map` or a
 * `MultiValueMap`, all the text values.
 *
 * @example list(@RequestParam('size', { type: Int, defaultValue: 20 }) size: number)
 */
export const RequestParam: NamedValueDecorator = createNamedValueDecorator('RequestParam');

/** The type of a list's or set's items, or else the type itself. */
export function itemTypeOf(reference: unknown): unknown {
  const type = unwrap(reference);
  if (type instanceof CollectionType && type.kind === 'set') return unwrap(type.element);
  return Array.isArray(type) && Object(type[0]) === type[0] ? unwrap(type[0]) : type;
}

/** Text in a file's place is the sign of a form that lacks its enctype, and is not passed over. */
export async function filesNamed(
  name: string,
  source: string,
  request: WebRequest,
  opener: FormOpener,
): Promise<MultipartFile[] | undefined> {
  const multipart = await request.multipart();
  const files = multipart.filesNamed(name);
  if (files) await opener.openFiles(multipart);
  if (files || ![await request.sentParameters.find(name)].flat().some(Boolean)) return files;
  throw requestError(faults.invalid({ source, name }, A_FILE));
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

type Finder = (name: string, request: WebRequest) => unknown;

function finderFor(shape: Shape, takesFiles: boolean, source: string): Finder {
  const opener = new FormOpener(shape);
  if (takesFiles) return (name, request) => filesNamed(name, source, request, opener);
  const [takesKeys, keepsBrackets] = [takesObject(shape), takesText(shape)];
  const gather: Finder = (name, request) =>
    opener.open(request, name, (form) => asTexts(form.named(name, takesKeys), keepsBrackets));
  if (takesKeys) return gather;
  if (takesList(shape))
    return (name, request) => (mayHaveItems(request) ? gather(name, request) : request.sentParameters.find(name));
  if (!optionsOf(shape).some((option) => option.kind === 'scalar' && isBoolean(option))) {
    return (name, request) => request.sentParameters.find(name);
  }
  // Which of a boolean's values counts depends on whether they came in the body.
  return (name, request) => {
    const found = request.sentParameters.find(name);
    if (typeof found !== 'object' || !request.sentParameters.hasForm) return found;
    return andThen(found, (texts) =>
      Array.isArray(texts) && texts.length > 1 ? opener.open(request, name, (form) => form.named(name, false)) : texts,
    );
  };
}

abstract class ParameterResolver extends NamedValueResolver {
  protected readonly decorator = RequestParam;
  protected readonly source: string = 'parameter';
  protected override readonly location = 'parameter';

  protected lookUp(name: string, request: WebRequest, value: NamedValue): unknown {
    return (value.finder ??= finderFor(value.shape, value.takesFiles, this.source))(name, request);
  }

  protected override checkDeclaration(_name: string | undefined, { parameter, takesFiles }: NamedValue): void {
    if (takesFiles) parameter.handler.claimBody(parameter, 'parts');
  }
}

/** Takes `@RequestParam`, and a `MultipartFile` with no decorator. */
export class RequestParamResolver extends ParameterResolver {
  override supportsParameter(parameter: MethodParameter): boolean {
    return super.supportsParameter(parameter) || (!parameter.hasSource && itemTypeOf(parameter.type) === MultipartFile);
  }

  /** @internal */
  protected override optionsOf(parameter: MethodParameter): NamedValueDeclaration {
    return parameter.hasSource ? super.optionsOf(parameter) : { required: false };
  }
}

export class RequestParamMapResolver implements ArgumentResolver {
  supportsParameter(parameter: MethodParameter): boolean {
    return takesAll(parameter, RequestParam);
  }

  resolveArgument(parameter: MethodParameter, request: WebRequest): unknown {
    return andThen(request.parameters(), (all) => asDeclaredMap(all, parameter));
  }
}

/** Takes a single value or list with no decorator, as an optional request parameter of the parameter's own name. */
export class ImplicitParamResolver extends ParameterResolver {
  override supportsParameter(parameter: MethodParameter): boolean {
    if (parameter.hasSource || isModelType(parameter)) return false;
    const type = itemTypeOf(parameter.type);
    // A bare Array or Set is taken too, so that the fault can ask for the type of its items.
    return (
      type === Array || type === Set || isSchema(type) || !!parameter.services.get(ConversionService).converterFor(type)
    );
  }

  /** @internal */
  protected override optionsOf(): NamedValueDeclaration {
    return { required: false };
  }
}
