import { ConversionService } from '../binding/conversion/conversion-service.js';
import { FormNode } from '../binding/form-node.js';
import { expectationOf, isList, type Shape, shapeOf } from '../binding/shape.js';
import { misdeclared } from '../errors/declaration-error.js';
import { faults } from '../errors/faults.js';
import { RequestError } from '../errors/request-error.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import type { HttpMessage } from '../http/body/http-message.js';
import { JSON_TYPE } from '../http/media-type.js';
import { MultipartFile } from '../http/multipart/multipart-file.js';
import type { WebRequest } from '../request/web-request.js';

import { filesNamed, itemTypeOf } from './request-param.js';
import { BoundArgument } from './typing/bound-argument.js';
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
  read(name: string, request: WebRequest): Promise<unknown>;
}

function fileSource(parameter: MethodParameter): PartSource {
  return {
    shape: shapeOf(parameter.type, parameter.services.get(ConversionService)),
    async read(name, request) {
      const files = await filesNamed(name, 'part', request);
      return files && FormNode.of(files);
    },
  };
}

function takesPlainText(shape: Shape): boolean {
  const item = isList(shape) ? shape.element : shape;
  if (item.kind === 'schema') return !!item.hint && !item.hint.kinds.has('object') && !item.hint.takesList;
  return item.kind === 'scalar';
}

function messageSource(parameter: MethodParameter, options: { pattern?: string; split?: boolean }): PartSource {
  const reader = new MessageReader(parameter, parameter.type, options);
  const { shape } = reader;
  const isText = ({ mediaType }: HttpMessage): boolean => mediaType.type === '' || mediaType.type === 'text/plain';
  // FormData cannot give a string a type.
  const typed = (message: HttpMessage): HttpMessage =>
    message.mediaType.type === '' && parameter.type !== Buffer ? message.with(message.text(), JSON_TYPE) : message;
  return {
    shape,
    async read(name, request) {
      const messages = await (await request.multipart()).messages(name);
      if (messages.length === 0) return reader.readNothing(request);
      if (takesPlainText(shape) && parameter.type !== String && messages.every(isText)) {
        return FormNode.of(messages.map((message) => message.text()));
      }
      if (!isList(shape)) return reader.read(typed(messages[0]!), request);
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
    const source =
      itemTypeOf(parameter.type) === MultipartFile ? fileSource(parameter) : messageSource(parameter, options);
    const argument = new BoundArgument(parameter, source.shape);
    const required = (options.required ?? true) && !parameter.hasDefault;
    return {
      async resolve(request) {
        const place = { source: 'part', name: name.now() };
        const input = (await source.read(place.name, request)) ?? undefined;
        const value = input === undefined ? undefined : await argument.bind(input, place, request);
        if (value === undefined && required) throw new RequestError(faults.missing(place, expectationOf(source.shape)));
        return value;
      },
      describe: () => ({
        in: 'part',
        name: name.now(),
        type: parameter.type,
        required,
        description: options.description,
      }),
    };
  }
}
