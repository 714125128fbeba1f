import { STATUS_CODES } from 'node:http';
import { unwrap } from '../binding/types.js';
import { RequestError } from '../errors/request-error.js';
import { ResponseStatusError } from '../errors/response-status-error.js';
import { type DeclaredResponse, declaredResponses, type Responses } from '../handler/declared-responses.js';
import { exceptionResponsesOf } from '../handler/exception-handler.js';
import type { HandlerMethod } from '../handler/handler-method.js';
import type { Mapping } from '../handler/mapping.js';
import type { Class } from '../handler/metadata.js';
import type { Plan } from '../pipeline/plan.js';
import { declaredStatusOf } from '../pipeline/problems.js';
import { FileResource } from '../responses/files/file-resource.js';
import { Redirect } from '../responses/redirect.js';
import { mergeResponses } from './merge.js';
import type { Operation, Response } from './objects.js';
import { type Body, contentOf } from './response-content.js';
import { recordedTypeOf, resultKindOf } from './return-value.js';
import type { Schemas } from './schemas.js';

/** A declared response, or one that is known to be sent. */
type Entry = Pick<DeclaredResponse, 'key'> & Partial<DeclaredResponse>;

const textHeaders = (...names: string[]): Entry['headers'] => names.map((name) => ({ name, type: String }));

const REDIRECTION: Entry = { key: '3XX', description: 'A redirect.', headers: textHeaders('Location') };
const NOT_MODIFIED: Entry = { key: '304', description: 'The version that If-None-Match or If-Modified-Since names.' };
const PART_OF_FILE: Entry = {
  key: '206',
  description: 'The bytes that Range asks for.',
  headers: textHeaders('Content-Range'),
};
const FILE_PROBLEMS: readonly Entry[] = [
  { key: '412', description: 'The file is not the version that If-Match or If-Unmodified-Since names.' },
  { key: '416', description: 'Range asks for nothing that the file has.', headers: textHeaders('Content-Range') },
];

const bodyOf = (type: unknown): Body => ({ type, view: 'output', isStream: false });
const isError = (key: string): boolean => /^[45]|default/.test(key);
const keysFor = (status: string): string[] => [status, `${status[0]}XX`, 'default'];
const isBodiless = (key: string): boolean => /^(204|205|304)$/.test(key);

function defaultDescription(key: string): string {
  if (key === '200' || key === '2XX') return 'Success.';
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
    // A status that is listed by itself hides the range that the mapping declares for it.
    for (const key of new Set(this.#found.flatMap((responses) => Object.keys(responses)))) {
      const declared = /^[45]\d\d$/.test(key) ? this.#declaredFor(key) : undefined;
      if (declared?.type !== undefined && declared.key !== key) this.#add({ key }, bodyOf(declared.type));
    }
    return mergeResponses(this.#found);
  }

  /** `method` is in lower case. */
  addHandler({ responses, returns }: Mapping, method: string): void {
    const { handler } = this.#plan.list;
    const { status } = handler.declaration;
    const kind = resultKindOf(handler);
    const implied = returns ?? (recordedTypeOf(handler) === FileResource ? FileResource : undefined);
    const isEmpty = kind === 'nothing' && implied === undefined;
    const entries: Entry[] = declaredResponses({ responses });
    const covers = ({ key }: Entry): boolean =>
      status === undefined ? /^[23](?!04)|204/.test(key) : key === String(status) || key === `${String(status)[0]}XX`;
    const usual = recordedTypeOf(handler) === Redirect ? REDIRECTION : { key: String(status ?? (isEmpty ? 204 : 200)) };
    if (!entries.some(covers)) entries.unshift(usual);

    const hasTypedSuccess = entries.some(({ key, type }) => key.startsWith('2') && type !== undefined);
    for (const entry of entries) {
      const isOwn = entry.key.startsWith('2') || entry.key === String(status);
      const isStream = isOwn && kind === 'yields';
      if (entry.type !== undefined) this.#add(entry, { ...bodyOf(entry.type), isStream });
      else if (!isOwn) this.#addUntyped(entry);
      else this.#add(entry, isEmpty || hasTypedSuccess ? undefined : { type: implied, view: 'returned', isStream });
      if (isOwn) this.#addConditional(entry, unwrap(entry.type ?? implied) === FileResource, method);
    }
  }

  /** What a resolver or an interceptor says that it answers with. */
  addPlugin(responses: Responses | undefined): void {
    for (const entry of declaredResponses({ responses })) {
      if (entry.type === undefined) this.#addUntyped(entry);
      else this.#add(entry, bodyOf(entry.type));
    }
  }

  /** A refusal of the arguments, which an exception handler may answer. */
  addRefusal(status: number): void {
    this.#addProblem({ key: String(status) }, new RequestError([], { status }));
  }

  /** A refusal before any handler is chosen. */
  addRoutingRefusal(status: number): void {
    this.#addPlainProblem({ key: String(status) });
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

  /** What else may answer a request for a file, or for a response that has a version. */
  #addConditional({ key, headers = [] }: Entry, isFile: boolean, method: string): void {
    if (isFile) this.#addProblem({ key: '404' });
    if (key !== '200' || (method !== 'get' && method !== 'head')) return;
    if (isFile || headers.some(({ name }) => /^(etag|last-modified)$/i.test(name))) this.#add(NOT_MODIFIED);
    if (!isFile) return;
    this.#add(PART_OF_FILE, bodyOf(FileResource));
    for (const problem of FILE_PROBLEMS) this.#addProblem(problem);
  }

  #addUntyped(entry: Entry): void {
    if (isError(entry.key)) this.#addProblem(entry);
    else this.#add(entry);
  }

  #addProblem(entry: Entry, error: Error = new ResponseStatusError(400)): void {
    const taker = this.#plan.exceptionHandlers.find(error);
    if (taker) this.#addAnswers(taker.handler, entry);
    else this.#addPlainProblem(entry);
  }

  #addPlainProblem(entry: Entry): void {
    const { key, description = '' } = entry;
    this.#found.push({ [key]: { description, headers: this.#headersOf(entry), content: this.#problem.content } });
  }

  /** What an exception handler makes of an error that would otherwise be this entry. */
  #addAnswers(handler: HandlerMethod, cause: Entry): void {
    const { declaration } = handler;
    const declared = declaredResponses({ responses: exceptionResponsesOf(declaration) });
    const own = { ...cause, key: String(declaration.status ?? cause.key) };
    const kind = resultKindOf(handler);
    // It turns one error into another, which no exception handler sees.
    if (kind === 'throws' && declared.length === 0) return this.#addPlainProblem(own);
    const untyped = kind === 'nothing' ? undefined : recordedTypeOf(handler) === String ? String : Object;
    for (const entry of declared.length > 0 ? declared : [own]) {
      const type = entry.type ?? (untyped && (this.#declaredFor(entry.key)?.type ?? untyped));
      this.#add(entry, type && bodyOf(type), handler);
      // The entry says what the body is, and the cause what its status means.
      const isForCause = entry !== own && keysFor(own.key).includes(entry.key);
      if (isForCause && own.description) this.#add(own, type && bodyOf(type), handler);
    }
  }

  /** The mapping's entry that an error of this status is held to. */
  #declaredFor(status: string): Entry | undefined {
    const entries = declaredResponses(this.#plan.list.handler.route.mapping);
    return keysFor(status).flatMap((key) => entries.filter((entry) => entry.key === key))[0];
  }

  #add(entry: Entry, body?: Body, handler = this.#plan.list.handler): void {
    const { key, description = '' } = entry;
    const content = body && !isBodiless(key) ? contentOf(body, isError(key), handler, this.#schemas) : undefined;
    this.#found.push({ [key]: { description, headers: this.#headersOf(entry), content } });
  }

  #headersOf({ headers = [] }: Entry): Response['headers'] {
    const described = headers.map(({ name, type, description, required }) => {
      const schema = this.#schemas.ofType(type, 'output');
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
