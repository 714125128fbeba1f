import { coreOf, type FieldShape, type Shape } from '../binding/shapes/shape.js';
import { type JsonSchema, unwrap } from '../binding/types.js';
import { Validator } from '../binding/validation/validator.js';
import type { ParameterDescription } from '../handler/argument-resolver.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import type { Services } from '../handler/services.js';
import { FORM_TYPE, JSON_TYPE, MULTIPART_TYPE } from '../http/media-type.js';
import { readersFor } from '../messages/built-in-converters.js';
import { jsonSafe } from '../messages/json-safe.js';
import { MessageConverters } from '../messages/message-converter.js';
import { holdsRuledModel } from '../binding/shapes/traits.js';
import { Valid } from '../resolvers/typing/valid.js';
import type { Consumes } from '../routing/consumes.js';
import { isSameParameter, type Media, type Parameter, type RequestBody } from './objects.js';
import { withSchemaRules, withValidatorRules } from './rules.js';
import { wireValue } from './scalars.js';
import type { Schemas, View } from './schemas.js';
import { isFiles, styleOf } from './styles.js';
import { type NamedValue, sourcedFieldsOf, valuesOf } from './values.js';

export interface Described {
  readonly description: ParameterDescription;
  readonly parameter?: MethodParameter;
}

export interface DescribedRoute {
  /** In lower case. */
  readonly method: string;
  readonly consumes: Consumes;
  readonly variables: readonly string[];
}

const METHODS_WITH_FORMS = new Set(['post', 'put', 'patch']);
const FORM_TYPES = [FORM_TYPE, MULTIPART_TYPE];

function viewOf({ unknownFields }: ParameterDescription): View {
  return unknownFields === 'refuse' ? 'strict' : 'input';
}

function sentences(...all: (string | undefined)[]): string | undefined {
  return all.filter(Boolean).join(' ') || undefined;
}

/** A field with no encoding is JSON where it has a structure. */
function encodingOf(
  fields: readonly Pick<FieldShape, 'name' | 'shape' | 'separator'>[],
  type: string,
): Media['encoding'] {
  const styled = fields.flatMap(({ name, shape, separator }) => {
    const style = styleOf(shape, type === MULTIPART_TYPE ? 'multipart' : 'form', separator);
    return style?.style ? [[name, style] as const] : [];
  });
  return styled.length > 0 ? Object.fromEntries(styled) : undefined;
}

/** An operation's parameters and request body, from what the resolvers say of its arguments. */
export class RequestDescription {
  readonly parameters: Parameter[] = [];
  readonly #route: DescribedRoute;
  readonly #services: Services;
  readonly #schemas: Schemas;
  /** The form types in which the route can be sent a model's fields. */
  readonly #formTypes: readonly string[];
  readonly #form = new Map<string, NamedValue>();
  #hasParts = false;
  #body: RequestBody | undefined;

  constructor(all: readonly Described[], route: DescribedRoute, services: Services, schemas: Schemas) {
    this.#route = route;
    this.#services = services;
    this.#schemas = schemas;
    const takesForm = METHODS_WITH_FORMS.has(route.method) && !all.some(({ description }) => description.in === 'body');
    this.#formTypes = takesForm ? FORM_TYPES.filter((type) => route.consumes.takes(type)) : [];
    for (const described of all) {
      const { description } = described;
      const shape = this.#shapeOf(described);
      if (description.in === 'body') this.#addBody(description, shape);
      else if (description.in === 'model') this.#addModel(described, shape);
      else this.#addNamed(description, shape);
    }
  }

  get requestBody(): RequestBody | undefined {
    const fields = [...this.#form.values()];
    if (this.#body || fields.length === 0) return this.#body;
    const required = fields.filter((field) => field.required).map(({ name }) => name);
    const properties = Object.fromEntries(fields.map(({ name, schema }) => [name, schema]));
    const dependencies = fields.flatMap(({ name, needs = [] }) => (needs.length > 0 ? [[name, needs] as const] : []));
    const schema = {
      type: 'object',
      properties,
      ...(required.length > 0 && { required }),
      ...(dependencies.length > 0 && { dependentRequired: Object.fromEntries(dependencies) }),
    };
    const content = this.#typesOfForm().map((type) => [type, { schema, encoding: encodingOf(fields, type) }] as const);
    return { required: required.length > 0, content: Object.fromEntries(content) };
  }

  #typesOfForm(): readonly string[] {
    if (this.#hasParts) return [MULTIPART_TYPE];
    const isNamed = this.#route.consumes.included.length > 0 && this.#formTypes.length > 0;
    return isNamed ? this.#formTypes : [this.#formTypes[0] ?? FORM_TYPE];
  }

  #shapeOf({ description: { type = String, pattern }, parameter }: Described): Shape {
    const declared = this.#schemas.shapeOf(type, 'input', pattern);
    const validation = parameter?.decoratorArguments(Valid);
    const [schema] = validation ?? [];
    const isValidated = (validation && !schema) || holdsRuledModel(declared);
    const validator = isValidated ? this.#services.find(Validator) : undefined;
    const shape = validator?.describe ? withValidatorRules(declared, validator.describe.bind(validator)) : declared;
    return schema && schema !== unwrap(type) ? withSchemaRules(shape, this.#schemas.shapeOf(schema, 'input')) : shape;
  }

  #addBody(description: ParameterDescription, shape: Shape): void {
    const { type, required = false } = description;
    // A webhook takes its bytes beside the converted body, which says more.
    if (this.#body && (type === Buffer || type === String)) return;
    const { consumes } = this.#route;
    const readers = readersFor(this.#services.get(MessageConverters).all, unwrap(type));
    const readable = readers.flatMap(({ mediaTypes }) => mediaTypes.filter((mediaType) => !mediaType.includes('*')));
    const taken = (consumes.included.length > 0 ? consumes.included : readable).filter((it) => consumes.takes(it));
    const schema = this.#schemas.of(shape, viewOf(description));
    const core = coreOf(shape);
    const content = (taken.length > 0 ? taken : ['*/*']).map((mediaType) => {
      const isForm = FORM_TYPES.includes(mediaType) && core.kind === 'object';
      const fields = isForm ? core.fields.filter(({ from }) => from === undefined) : [];
      return [mediaType, { schema, encoding: encodingOf(fields, mediaType) }] as const;
    });
    const notes = consumes.excluded.map((excluded) => `It cannot be \`${excluded}\`.`);
    this.#body = {
      required,
      description: sentences(description.description, ...notes),
      content: Object.fromEntries(content),
    };
    for (const value of sourcedFieldsOf(shape, this.#schemas, [], required)) this.#add(value, value.from!);
  }

  #addModel({ description, parameter }: Described, shape: Shape): void {
    if (coreOf(shape).kind === 'map') {
      // Its keys are the parameters, so the name is not sent.
      const name = description.name ?? parameter?.name ?? 'parameters';
      const schema = this.#schemas.of(shape, 'input');
      this.parameters.push({ name, in: 'query', required: false, style: 'form', explode: true, schema });
    }
    for (const value of valuesOf(shape, this.#schemas)) {
      const place = value.from ?? description.from ?? this.#placeOfField(value);
      if (place !== 'query' || !isFiles(value.shape)) this.#add(value, place);
    }
  }

  #placeOfField({ name }: NamedValue): string {
    if (this.#route.variables.includes(name)) return 'path';
    return this.#formTypes.length > 0 ? 'form' : 'query';
  }

  #addNamed(description: ParameterDescription, shape: Shape): void {
    const { name, required = false, separator, defaultValue } = description;
    if (name === undefined) return;
    const known = defaultValue instanceof Promise ? undefined : defaultValue;
    const annotations: JsonSchema = {
      ...(known !== undefined && { default: wireValue(shape, known) ?? jsonSafe(known) }),
      ...(description.description !== undefined && { description: description.description }),
    };
    const schema = { ...this.#schemas.of(shape, viewOf(description)), ...annotations };
    const { included } = this.#route.consumes;
    const takesOnlyForms =
      this.#formTypes.length > 0 && included.length > 0 && included.every((it) => FORM_TYPES.includes(it));
    const isInForm =
      description.in === 'part' || (description.in === 'parameter' && (takesOnlyForms || isFiles(shape)));
    if (description.in === 'part') this.#hasParts = true;
    const place = isInForm ? 'form' : description.in === 'parameter' ? 'query' : description.in;
    this.#add({ name, from: place, required, shape, schema, separator }, place);
  }

  #add(value: NamedValue, place: string): void {
    const { name, shape, separator, needs = [] } = value;
    if (place === 'form') {
      this.#hasParts ||= isFiles(shape);
      this.#form.set(name, { ...value, required: value.required || (this.#form.get(name)?.required ?? false) });
      return;
    }
    const { description: own, deprecated, ...schema } = value.schema as JsonSchema & Partial<Parameter>;
    const description = sentences(own, ...needs.map((other) => `It needs \`${other}\` beside it.`));
    const style = styleOf(shape, place, separator);
    const written = style ? { ...style, schema } : { content: { [JSON_TYPE]: { schema } } };
    const parameter = { name, in: place, required: value.required, description, deprecated, ...written };
    const index = place === 'matrix' ? -1 : this.parameters.findIndex((other) => isSameParameter(other, parameter));
    if (index < 0) this.parameters.push(parameter);
    else if (parameter.required) this.parameters[index] = { ...this.parameters[index]!, required: true };
  }
}
