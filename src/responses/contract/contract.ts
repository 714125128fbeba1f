import { Readable } from 'node:stream';
import { coreOf, type Shape, unwrapped } from '../../binding/shapes/shape.js';
import { shapesIn } from '../../binding/shapes/shapes.js';
import { unwrap } from '../../binding/types.js';
import { misfit, type Writer } from '../../binding/writers/writer.js';
import { writerOf } from '../../binding/writers/writer-of.js';
import { misdeclared } from '../../errors/declaration-error.js';
import { type DeclaredResponse, declaredResponses, successStatus } from '../../handler/declared-responses.js';
import { exceptionResponsesOf } from '../../handler/exception-handler.js';
import type { HandlerMethod } from '../../handler/handler-method.js';
import { lineage } from '../../handler/metadata.js';
import { FileResource } from '../files/file-resource.js';
import { checkProduces } from './check-produces.js';

export const BYTE_TYPES: readonly unknown[] = [Buffer, Uint8Array, Blob, File, Readable, ReadableStream, FileResource];

/** The body that a status declares. */
export interface DeclaredBody {
  /** Undefined for bytes. */
  readonly shape: Shape | undefined;
  readonly nullable: boolean;
  readonly write: Writer;
  /** For one item of a stream. */
  readonly writeItem: Writer;
}

function writeBytes(value: unknown): unknown {
  if (typeof value !== 'string') throw misfit('bytes', value);
  return value;
}

function bodyOf({ key, type }: DeclaredResponse, handler: HandlerMethod): DeclaredBody | undefined {
  if (type === undefined) return undefined;
  if (BYTE_TYPES.includes(unwrap(type))) {
    return { shape: undefined, nullable: false, write: writeBytes, writeItem: writeBytes };
  }
  const shape = shapesIn(handler.services).of(type, { side: 'output' });
  const core = coreOf(shape);
  if (core.kind === 'any' && core.isUndescribed) {
    throw misdeclared(
      `The schema of the response ${key} does not tell what it gives`,
      'Declare the fields that are sent, or pipe its transform into a schema',
    );
  }
  const write = writerOf(shape);
  const writeElement = core.kind === 'list' ? writerOf(core.element) : write;
  const isListOfLists = core.kind === 'list' && ['list', 'tuple'].includes(coreOf(core.element).kind);
  const writeItem: Writer = (item) => (Array.isArray(item) && !isListOfLists ? write(item) : writeElement(item));
  return { shape, nullable: unwrapped(shape).nullable, write, writeItem };
}

/** Its author would expect it to guard the success. A controller's is plainly meant for errors. */
function isOnlyOwnDefault(responses: readonly DeclaredResponse[], { controller, route }: HandlerMethod): boolean {
  if (responses.length > 1 || !route.mapping || route.mapping.returns !== undefined) return false;
  return !lineage(controller).some(({ metadata }) => metadata.mapping?.responses?.default);
}

/** What one method's `responses` hold it to, worked out at mount. */
export class Contract {
  /** Whether a success has a type. Then a status that has none sends no data. */
  readonly isClosed: boolean;
  readonly statusWithBody: number | undefined;
  readonly statusWithoutBody: number | undefined;
  readonly #bodies: Readonly<Record<string, DeclaredBody | undefined>>;

  constructor(responses: readonly DeclaredResponse[], handler: HandlerMethod) {
    this.#bodies = Object.fromEntries(responses.map((response) => [response.key, bodyOf(response, handler)]));
    const successes = responses.flatMap(({ key }) => (key.startsWith('2') && this.#bodies[key]) || []);
    this.isClosed = successes.length > 0;
    this.statusWithBody = successStatus(responses, true);
    this.statusWithoutBody = successStatus(responses, false);

    const { status } = handler.declaration;
    if (this.isClosed && status !== undefined && status < 300 && this.#keyFor(status) === undefined) {
      throw misdeclared(`@ResponseStatus is ${status}, which responses does not declare`, 'Make the two agree');
    }
    if (this.#bodies.default && isOnlyOwnDefault(responses, handler)) {
      throw misdeclared('responses has only default, which does not stand for a success', 'Declare the success too');
    }
    checkProduces(
      handler,
      successes.map(({ shape }) => shape),
    );
  }

  bodyFor(status: number): DeclaredBody | undefined {
    const key = this.#keyFor(status);
    return key === undefined ? undefined : this.#bodies[key];
  }

  /** For an exception handler: the error's own status if that is declared, or else the lowest that is. */
  statusForError(own: number): number {
    return this.#keyFor(own) === undefined ? Number(Object.keys(this.#bodies)[0]) || own : own;
  }

  #keyFor(status: number): number | string | undefined {
    if (status in this.#bodies) return status;
    const range = `${Math.floor(status / 100)}XX`;
    if (range in this.#bodies) return range;
    return status >= 300 && 'default' in this.#bodies ? 'default' : undefined;
  }
}

const contracts = new WeakMap<HandlerMethod, Contract | undefined>();

/** Undefined for a method that declares no responses. */
export function contractOf(handler: HandlerMethod): Contract | undefined {
  if (!contracts.has(handler)) {
    const responses = declaredResponses(
      handler.route.mapping ?? { responses: exceptionResponsesOf(handler.declaration) },
    );
    contracts.set(handler, responses.length > 0 ? new Contract(responses, handler) : undefined);
  }
  return contracts.get(handler);
}
