import { ConversionService } from '../binding/conversion/conversion-service.js';
import { readersFor } from '../messages/built-in-converters.js';
import { jsonSafe } from '../messages/json-safe.js';
import { MessageConverters } from '../messages/message-converter.js';
import { fieldsOf } from '../binding/field.js';
import { isOpaqueClass, type Shape, shapeOf } from '../binding/shape.js';
import { type JsonSchema, unwrap } from '../binding/types.js';
import type { ParameterDescription } from '../handler/argument-resolver.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import type { Services } from '../handler/services.js';
import { FORM_TYPE, MULTIPART_TYPE } from '../http/media-type.js';
import { MultiValueMap } from '../http/multi-value-map.js';
import { MultipartFile } from '../http/multipart/multipart-file.js';
import { Valid } from '../resolvers/typing/valid.js';
import type { Parameter, RequestBody } from './objects.js';
import { BINARY, type Schemas } from './schemas.js';

export interface Described {
  readonly description: ParameterDescription;
  readonly parameter?: MethodParameter;
}

export interface DescribedRoute {
  readonly method: string;
  readonly consumes: readonly string[];
  readonly variables: readonly string[];
}

const METHODS_WITH_FORMS = new Set(['post', 'put', 'patch']);
const STYLES: Readonly<Record<string, JsonSchema>> = {
  query: { style: 'form', explode: true },
  cookie: { style: 'form', explode: false },
  matrix: { explode: false },
};

/** A class that only its own message converter understands is shown as any value. */
export function shapeFor(reference: unknown, services: Services, pattern?: string): Shape {
  const type = unwrap(reference);
  const conversions = services.get(ConversionService);
  if (type === Buffer) return { kind: 'file' };
  if (type === MultiValueMap) return { kind: 'record', element: shapeOf([String], conversions) };
  const isUnknown = type !== MultipartFile && isOpaqueClass(type, conversions) && fieldsOf(type).length === 0;
  return isUnknown ? { kind: 'any' } : shapeOf(type, conversions, { pattern });
}

/** An operation's parameters and request body, from what the resolvers say of the plan's arguments. */
export class RequestDescription {
  readonly parameters: Parameter[] = [];
  readonly #schemas: Schemas;
  readonly #services: Services;
  readonly #consumes: readonly string[];
  readonly #form: Record<string, JsonSchema> = {};
  readonly #requiredInForm = new Set<string>();
  #isMultipart = false;
  #body: RequestBody | undefined;

  constructor(all: readonly Described[], route: DescribedRoute, services: Services, schemas: Schemas) {
    const { method, consumes, variables: pathVariables } = route;
    this.#schemas = schemas;
    this.#services = services;
    this.#consumes = consumes;
    const described = all.map((it) => ({ description: it.description, schema: this.#schemaOf(it) }));
    const takesForm = METHODS_WITH_FORMS.has(method) && !described.some(({ description }) => description.in === 'body');
    for (const { description, schema } of described) {
      if (description.in === 'body') this.#addBody(description, schema);
      else if (description.in === 'model') this.#addModel(schema, '', true, takesForm, pathVariables, []);
      else this.#addNamed(description, schema);
    }
  }

  get requestBody(): RequestBody | undefined {
    if (this.#body || Object.keys(this.#form).length === 0) return this.#body;
    const required = [...this.#requiredInForm];
    const schema = { type: 'object', properties: this.#form, ...(required.length > 0 && { required }) };
    const maps = Object.keys(this.#form).filter((name) => !this.#isMultipart && this.#isNested(this.#form[name]!));
    const encoding = Object.fromEntries(maps.map((name) => [name, { style: 'deepObject', explode: true }]));
    const media = { schema, ...(maps.length > 0 && { encoding }) };
    return { required: required.length > 0, content: { [this.#isMultipart ? MULTIPART_TYPE : FORM_TYPE]: media } };
  }

  #schemaOf({ parameter, description: { type = String, pattern, defaultValue } }: Described): JsonSchema {
    const shape = shapeFor(type, this.#services, pattern);
    const schema = this.#schemas.validated(shape, parameter?.decoratorArguments(Valid)?.[0]);
    if (defaultValue === undefined || defaultValue instanceof Promise) return schema;
    return { ...schema, default: JSON.parse(JSON.stringify(jsonSafe(defaultValue))) as unknown };
  }

  #addBody({ type, required = false, description }: ParameterDescription, schema: JsonSchema): void {
    // A webhook takes its bytes beside the converted body, which says more.
    if (this.#body && (type === Buffer || type === String)) return;
    const readers = readersFor(this.#services.get(MessageConverters).all, unwrap(type));
    const readable = readers.flatMap(({ mediaTypes }) => mediaTypes.filter((mediaType) => !mediaType.includes('*')));
    const content = (this.#consumes.length > 0 ? this.#consumes : readable).map((mediaType) => [mediaType, { schema }]);
    this.#body = { required, description, content: Object.fromEntries(content) };
  }

  #addNamed({ in: place, name, required = false, description }: ParameterDescription, schema: JsonSchema): void {
    if (name === undefined) return;
    if (place === 'part' || isBinary(schema)) {
      this.#isMultipart = true;
      return this.#addFormField(name, { ...schema, description }, required);
    }
    const location = place === 'parameter' ? 'query' : place;
    if (this.parameters.some((other) => other.in === location && other.name === name && location !== 'matrix')) return;
    const style = this.#isNested(schema)
      ? { style: 'deepObject', explode: true }
      : schema.type === 'array' && STYLES[location];
    this.parameters.push({ name, in: location, required, description, ...style, schema });
  }

  #addFormField(name: string, schema: JsonSchema, required: boolean): void {
    this.#form[name] = schema;
    if (required) this.#requiredInForm.add(name);
  }

  /** A nested model's fields are listed under their dotted paths. */
  #addModel(
    model: JsonSchema,
    prefix: string,
    isRequired: boolean,
    inForm: boolean,
    pathVariables: readonly string[],
    parents: JsonSchema[],
  ): void {
    const object = this.#schemas.resolve(model);
    for (const [key, schema] of Object.entries((object.properties ?? {}) as Record<string, JsonSchema>)) {
      const name = prefix + key;
      const required = isRequired && ((object.required ?? []) as string[]).includes(key);
      const nested = this.#schemas.resolve(schema);
      if (nested.properties && nested !== object && !parents.includes(nested)) {
        this.#addModel(nested, `${name}.`, required, inForm, pathVariables, [...parents, object]);
      } else if (pathVariables.includes(name)) {
        this.#addNamed({ in: 'path', name }, schema);
      } else if (inForm && !isBinary(schema)) {
        this.#addFormField(name, schema, required);
      } else if (inForm || !isBinary(schema)) {
        this.#addNamed({ in: 'query', name, required }, schema);
      }
    }
  }

  #isNested(schema: JsonSchema): boolean {
    return this.#schemas.resolve((schema.items ?? schema) as JsonSchema).type === 'object';
  }
}

function isBinary(schema: JsonSchema): boolean {
  return ((schema.items ?? schema) as JsonSchema).format === BINARY.format;
}
