// The parts of OpenAPI 3.1 that an operation is written with. What is undefined is left out of the document.
import type { JsonSchema } from '../binding/types.js';

export interface Serialization {
  readonly style?: string;
  readonly explode?: boolean;
}

export interface Media {
  readonly schema?: JsonSchema;
  readonly encoding?: Readonly<Record<string, Serialization>> | undefined;
}

/** By media type. */
export type Content = Readonly<Record<string, Media>>;

export interface Parameter extends Serialization {
  readonly name: string;
  readonly in: string;
  readonly required: boolean;
  readonly description?: string | undefined;
  readonly deprecated?: boolean | undefined;
  readonly schema?: JsonSchema | undefined;
  /** Stands in for the schema and the style, where the value is sent as JSON text. */
  readonly content?: Content | undefined;
}

export interface RequestBody {
  readonly required: boolean;
  readonly description?: string | undefined;
  readonly content: Content;
}

export interface Response {
  readonly description: string;
  readonly headers?: Readonly<Record<string, Partial<Parameter>>> | undefined;
  readonly content?: Content | undefined;
}

/** Schemes that are all needed, each with its scopes. */
export type Requirement = Readonly<Record<string, readonly string[]>>;

export interface Operation {
  readonly operationId: string;
  readonly summary: string;
  readonly description: string | undefined;
  readonly tags: readonly string[];
  readonly deprecated: boolean;
  /** Undefined where the document's own holds. */
  readonly security: readonly Requirement[] | undefined;
  readonly parameters: readonly Parameter[];
  readonly requestBody: RequestBody | undefined;
  readonly responses: Readonly<Record<string, Response>>;
}

/** Header names have no letter case. */
export function isSameParameter(a: Pick<Parameter, 'in' | 'name'>, b: Pick<Parameter, 'in' | 'name'>): boolean {
  return a.in === b.in && (a.in === 'header' ? a.name.toLowerCase() === b.name.toLowerCase() : a.name === b.name);
}
