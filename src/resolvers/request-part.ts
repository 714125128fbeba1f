import { LENIENT } from '../binding/binding.js';
import { FormNode } from '../binding/form/form-node.js';
import type { Shape } from '../binding/shapes/shape.js';
import { shapesIn } from '../binding/shapes/shapes.js';
import {
  expectationOf,
  isOpaqueSchema,
  isSequence,
  itemOptionsOf,
  optionsOf,
  takesList,
  takesOnlyFiles,
} from '../binding/shapes/traits.js';
import { isSchema, separatorOf } from '../binding/types.js';
import { misdeclared } from '../errors/declaration-error.js';
import { faults } from '../errors/faults.js';
import { requestError } from '../errors/request-error.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import type { HttpMessage } from '../http/body/http-message.js';
import { JSON_TYPE } from '../http/media-type.js';
import { MultipartFile } from '../http/multipart/multipart-file.js';
import type { WebRequest } from '../request/web-request.js';

import { ParameterFinder } from './parameter-finder.js';
import { itemTypeOf } from './request-param.js';
import { BoundArgument } from './typing/bound-argument.js';
import { strictnessesOf } from './typing/strictness.js';
import { DeclaredName } from './named-value/declared-name.js';
import { MessageReader } from './message/message-reader.js';
import {
  createNamedValueDecorator,
  declarationOf,
  type NamedValueDecorator,
} from './named-value/named-value-decorator.js';

import { type ParameterPlan, PlanningResolver } from '../handler/planning-resolver.js';

/**
 * A part of a multipart body: a file, or content for a message converter. A part with no type is read as JSON for a
 * model, and as text for a single value.
 *
 * @example upload(@RequestPart('meta') meta: Meta, @RequestPart('file') file: MultipartFile)
 */
export const RequestPart: NamedValueDecorator = createNamedValueDecorator('RequestPart');

interface PartSource {
  readonly shape: Shape;
  /** Gives the part's text as a `FormNode`, or else its data. */
  read(name: string, request: WebRequest): Promise<unknown>;
  isJson?(mediaType: string): boolean;
}

function takesFiles({ type, services }: MethodParameter): boolean {
  const item = itemTypeOf(type);
  return item === MultipartFile || item === File || (isSchema(item) && takesOnlyFiles(shapesIn(services).of(item)));
}

function fileSource({ type, services }: MethodParameter): PartSource {
  const shape = shapesIn(services).of(type);
  const finder = new ParameterFinder(shape, 'part');
  const isList = takesList(shape);
  return {
    shape,
    async read(name, request) {
      const files = await finder.files(name, request);
      return isList ? files : files?.[0];
    },
  };
}

function messageSource(parameter: MethodParameter, pattern: string | undefined): PartSource {
  const reader = new MessageReader(parameter, parameter.type, ['text/plain'], pattern);
  const { shape } = reader;
  const isList = optionsOf(shape).every(isSequence);
  const isScalar = ({ kind }: Shape): boolean => kind === 'scalar' || (kind === 'any' && shape.kind === 'schema');
  const takesPlainText = parameter.type !== String && !isOpaqueSchema(shape) && itemOptionsOf(shape).every(isScalar);
  const isText = ({ mediaType }: HttpMessage): boolean => mediaType.type === '' || mediaType.type === 'text/plain';
  // FormData cannot give a string a type.
  const typed = (message: HttpMessage): HttpMessage =>
    message.mediaType.type === '' && parameter.type !== Buffer ? message.with(message.text(), JSON_TYPE) : message;
  return {
    shape,
    isJson: (mediaType) => reader.isJson(mediaType),
    async read(name, request) {
      const multipart = await request.multipart();
      const isBracketed = isList && !multipart.parts.has(name);
      const messages = await multipart.messages(isBracketed ? `${name}[]` : name);
      if (messages.length === 0) return reader.readNothing(request);
      if (takesPlainText && messages.every(isText)) {
        const node = new FormNode(messages.map((message) => message.text()));
        return Object.assign(node, { inBody: true, isItems: isBracketed });
      }
      if (!isList) return reader.read(typed(messages[0]!), request);
      // A list comes as one part that holds it, or as a part for each item.
      const items: unknown[] = [];
      for (const message of messages) items.push(await reader.read(typed(message), request));
      return items.length === 1 && Array.isArray(items[0]) ? items[0] : items;
    },
  };
}

export class RequestPartResolver extends PlanningResolver {
  supportsParameter(parameter: MethodParameter): boolean {
    return parameter.hasDecorator(RequestPart);
  }

  /** @internal */
  protected plan(parameter: MethodParameter): ParameterPlan {
    const options = declarationOf(parameter, RequestPart) ?? {};
    if (options.defaultValue !== undefined)
      throw misdeclared('A part takes no defaultValue', 'Give the parameter a default');
    parameter.handler.claimBody(parameter, 'parts');
    const name = new DeclaredName(options.name, parameter);
    const source = takesFiles(parameter) ? fileSource(parameter) : messageSource(parameter, options.pattern);
    const separator = separatorOf(options.split);
    const argument = new BoundArgument(parameter, source.shape, { source: 'part', separator, secret: options.secret });
    const { json } = strictnessesOf(parameter);
    const required = (options.required ?? true) && !parameter.hasDefault;
    const bind = async (input: unknown, part: string, request: WebRequest): Promise<unknown> => {
      if (input instanceof FormNode) return argument.text(input, request, { name: part });
      const type = (await request.multipart()).parts.getFirst(part)?.mediaType.type ?? JSON_TYPE;
      return argument.data(input, request, source.isJson?.(type) ? json : LENIENT, part);
    };
    return {
      async resolve(request) {
        const place = { source: 'part', name: name.now() };
        const input = (await source.read(place.name, request)) ?? undefined;
        const value = input === undefined ? undefined : await bind(input, place.name, request);
        if (value === undefined && required) throw requestError(faults.missing(place, expectationOf(source.shape)));
        return value;
      },
      describe: () => ({
        in: 'part',
        name: name.now(),
        type: parameter.type,
        required,
        description: options.description,
        pattern: options.pattern,
        separator,
        unknownFields: json.refusesUnknown ? 'refuse' : 'ignore',
      }),
    };
  }
}
