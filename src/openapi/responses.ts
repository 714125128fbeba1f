import { STATUS_CODES } from 'node:http';
import { RequestError } from '../errors/request-error.js';
import { ResponseStatusError } from '../errors/response-status-error.js';
import { type DeclaredResponse, declaredResponses, type Responses } from '../handler/declared-responses.js';
import { exceptionResponsesOf } from '../handler/exception-handler.js';
import type { HandlerMethod } from '../handler/handler-method.js';
import type { Mapping } from '../handler/mapping.js';
import type { Class } from '../handler/metadata.js';
import type { Plan } from '../pipeline/plan.js';
import { declaredStatusOf } from '../pipeline/problems.js';
import { mergeResponses } from './merge.js';
import type { Operation, Response } from './objects.js';
import { shapeFor } from './request.js';
import { contentOf } from './response-content.js';
import { recordedTypeOf, resultKindOf } from './return-value.js';
import type { Schemas } from './schemas.js';

/** A declared response, or one that is known to be sent. */
type Entry = Pick<DeclaredResponse, 'key'> & Partial<Omit<DeclaredResponse, 'type'>> & { readonly type?: unknown };

const isError = (key: string): boolean => /^[45]|default/.test(key);
const isBodiless = (key: string): boolean => /^(204|205|30[1-478])$/.test(key);

function defaultDescription(key: string): string {
  if (key.startsWith('2')) return 'Success.';
  return `${STATUS_CODES[key] ?? 'Any other outcome'}.`;
}

/** All that one handler can answer with. */
export class ResponsesDescription {
  readonly #plan: Plan;
  readonly #schemas: Schemas;
  readonly #problem: Response;
  readonly #found: Operation['responses'][] = [];

  constructor(plan: Plan, schemas: Schemas, problem: Response) {
    this.#plan = plan;
    this.#schemas = schemas;
    this.#problem = problem;
  }

  get all(): Operation['responses'] {
    return mergeResponses(this.#found);
  }

  addHandler({ responses, returns }: Mapping): void {
    const { handler } = this.#plan.list;
    const { status } = handler.declaration;
    const entries: Entry[] = declaredResponses({ responses });
    const isEmpty = resultKindOf(handler) === 'nothing';
    const isDeclared = entries.some(({ key }) => (status === undefined ? /^[23]/.test(key) : key === String(status)));
    const range = entries.find(({ key }) => key === `${String(status ?? 200)[0]}XX` || key === 'default');
    const success = String(status ?? (isEmpty && returns === undefined ? 204 : 200));
    if (!isDeclared && range?.type === undefined) entries.unshift({ key: success });
    for (const entry of entries) {
      const isOwn = entry.key.startsWith('2') || entry.key === String(status);
      const type = entry.type ?? (isOwn ? returns : undefined);
      if (type === undefined && !isOwn && isError(entry.key)) this.#addProblem(entry);
      else this.#add({ ...entry, type }, handler, type !== undefined || (isOwn && !isEmpty));
    }
  }

  /** What a resolver or an interceptor says that it answers with. */
  addPlugin(responses: Responses | undefined): void {
    for (const entry of declaredResponses({ responses })) {
      if (entry.type === undefined && isError(entry.key)) this.#addProblem(entry);
      else this.#add(entry, this.#plan.list.handler, entry.type !== undefined);
    }
  }

  /** A refusal of the arguments, which an exception handler may answer. */
  addRefusal(status: number): void {
    this.#addProblem({ key: String(status) }, new RequestError([], { status }));
  }

  /** A refusal before any handler is chosen. */
  addRoutingRefusal(status: number): void {
    this.#found.push({ [status]: { ...this.#problem, description: '' } });
  }

  /** Which errors a handler throws cannot be known, so each exception handler that serves it counts. */
  addExceptionHandlers(): void {
    const { exceptionHandlers } = this.#plan;
    for (const method of exceptionHandlers.all) {
      for (const type of method.handler.declaration.handles) {
        const isReached = exceptionHandlers.find(Object.create(type.prototype as object)) === method;
        if (isReached && type !== RequestError) this.#addAnswers(method.handler, { key: statusKeyOf(type) });
      }
    }
  }

  #addProblem(entry: Entry, error: Error = new ResponseStatusError(400)): void {
    const taker = this.#plan.exceptionHandlers.find(error);
    if (taker) return this.#addAnswers(taker.handler, entry);
    const { key, description = '' } = entry;
    this.#found.push({ [key]: { description, headers: this.#headersOf(entry), content: this.#problem.content } });
  }

  /** What an exception handler makes of an error that would otherwise be this entry. */
  #addAnswers(handler: HandlerMethod, cause: Entry): void {
    const { declaration } = handler;
    const declared = declaredResponses({ responses: exceptionResponsesOf(declaration) });
    const own = { ...cause, key: String(declaration.status ?? cause.key) };
    for (const entry of declared.length > 0 ? declared : [own]) {
      const type = entry.type ?? (recordedTypeOf(handler) === String ? String : Object);
      const hasBody = entry.type !== undefined || resultKindOf(handler) !== 'nothing';
      const description = entry.description ?? (entry.key === cause.key ? cause.description : undefined);
      this.#add({ ...entry, type, description }, handler, hasBody);
    }
    if (cause.description && !declared.every(({ key }) => key === cause.key)) {
      // A range or a default describes the body, and the cause says what the status means.
      const range = declared.find(({ key }) => key === `${own.key[0]}XX` || key === 'default');
      if (range) this.#add({ ...own, type: range.type ?? Object }, handler, true);
    }
  }

  #add(entry: Entry, handler: HandlerMethod, hasBody: boolean): void {
    const { key, type, description = '' } = entry;
    const content = hasBody && !isBodiless(key) ? contentOf(type, handler, this.#schemas) : undefined;
    this.#found.push({ [key]: { description, headers: this.#headersOf(entry), content } });
  }

  #headersOf({ headers = [] }: Entry): Response['headers'] {
    const described = headers.map(({ name, type, description, required }) => {
      const schema = this.#schemas.of(shapeFor(type, this.#plan.services), 'output');
      return [name, { description, required, schema }] as const;
    });
    return described.length > 0 ? Object.fromEntries(described) : undefined;
  }
}

/** An error of any other class may have a status of its own, and the method may return one. */
function statusKeyOf(type: Class): string {
  return String(declaredStatusOf(type) ?? 'default');
}

/** As the document has it: a problem refers to the one component, and each response has a description. */
export function writtenResponses(responses: Operation['responses'], problem: Response): Record<string, object> {
  const written = Object.entries(responses).map(([key, response]) => {
    const { description, headers, content } = response;
    if (content !== problem.content || headers) {
      return [key, { ...response, description: description || defaultDescription(key) }] as const;
    }
    return [key, { $ref: '#/components/responses/Problem', description: description || undefined }] as const;
  });
  return Object.fromEntries(written);
}
