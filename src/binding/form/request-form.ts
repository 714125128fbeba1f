import { refusals } from '../../errors/faults.js';
import { exceeded } from '../../http/limits.js';
import type { Part } from '../../http/multipart/part.js';
import { NO_PAIRS, type Pairs } from '../../http/pairs.js';
import type { WebRequest } from '../../request/web-request.js';
import { headOf, parseFieldPath } from '../field-path.js';
import { Children } from './children.js';
import type { DeclaredNames } from './declared-names.js';
import { pathSplitter, queryEscapesSeparators, querySplitter } from './escaped-separators.js';
import { addUnder, type Entry, entryOf, FormNode, RANK, type Sent, type Splitter, withEntry } from './form-node.js';

/** The names at a model's root. */
export interface RootNames {
  /** Undefined for a schema that does not tell. */
  readonly declared: DeclaredNames | undefined;
  /** Whether the others are wanted too: a schema may take them, or refuse them. */
  readonly keepsOthers: boolean;
}

interface Collector {
  add(key: string, value: string | Part, inBody: boolean, splitter?: Splitter): void;
}

/** A request's query and form body, once that has been read. */
export class RequestForm {
  readonly #request: WebRequest;
  readonly #body: Pairs<Part>;

  constructor(request: WebRequest, body: Pairs<Part> = NO_PAIRS) {
    this.#request = request;
    this.#body = body;
  }

  /** All that was sent for a model. With no `from` that is the query, the body and the path's variables. */
  model(names: RootNames, from?: 'query' | 'form' | 'path'): FormNode {
    const collector = new ModelCollector(names, this.#request);
    if (from === undefined || from === 'query') this.#collectQuery(collector);
    if (from === undefined || from === 'form') this.#collectBody(collector, from === undefined);
    if (from === undefined || from === 'path') collector.addPathVariables();
    return FormNode.ofChildren(collector.children);
  }

  /** All that was sent for one name: as it is, with `[]` or indexes, and with `takesKeys` any other keys. */
  named(name: string, takesKeys: boolean): Sent | undefined {
    const collector = new NameCollector(name, takesKeys, this.#request);
    this.#collectQuery(collector);
    this.#collectBody(collector, true);
    return collector.sent;
  }

  /** Each name's texts, to show a form again. */
  texts(): Map<string, string[]> {
    const texts = new Map<string, string[]>();
    const collector: Collector = {
      add(key, value) {
        if (typeof value !== 'string' && value.file) return;
        if (!texts.has(key)) texts.set(key, []);
        texts.get(key)!.push(typeof value === 'string' ? value : value.text());
      },
    };
    this.#collectQuery(collector);
    this.#collectBody(collector, true);
    return texts;
  }

  #collectQuery(collector: Collector): void {
    const request = this.#request;
    const pairs = request.sentParameters.query();
    const hasEscapes = pairs.length > 0 && queryEscapesSeparators(request);
    for (let at = 0; at < pairs.length; at += 2) {
      const key = pairs[at]!;
      const value = pairs[at + 1]!;
      collector.add(key, value, false, hasEscapes ? querySplitter(request, key, value) : undefined);
    }
  }

  #collectBody(collector: Collector, followsQuery: boolean): void {
    const body = this.#body;
    const query = followsQuery && body.length > 0 ? this.#request.sentParameters.query() : NO_PAIRS;
    const inQuery = query.length > 0 ? new Set(query.filter((_, at) => at % 2 === 0)) : undefined;
    for (let at = 0; at < body.length; at += 2) {
      const key = body[at] as string;
      collector.add(key, body[at + 1]!, !inQuery?.has(key));
    }
  }
}

/** The entry for a key whose name takes up its first `length` characters; undefined where the rest is no path. */
function entryUnder(key: string, length: number, plain: Entry, request: WebRequest): Entry | undefined {
  const { limits } = request;
  const path = parseFieldPath(`_${key.slice(length)}`, limits.depth);
  if (path && path.length > limits.depth) throw exceeded(limits, 'depth', { source: 'parameter', name: key });
  return path && { ...plain, path: path.slice(1), isItem: key.endsWith('[]') };
}

function malformedKey(name: string): Error {
  return refusals.malformed({ source: 'parameter', name }, 'a field path', 'write a.b, a[0].b, a[key] or a[]');
}

class NameCollector implements Collector {
  sent: Sent | undefined = undefined;
  readonly #name: string;
  readonly #takesKeys: boolean;
  readonly #request: WebRequest;

  constructor(name: string, takesKeys: boolean, request: WebRequest) {
    this.#name = name;
    this.#takesKeys = takesKeys;
    this.#request = request;
  }

  add(key: string, value: string | Part, inBody: boolean, splitter?: Splitter): void {
    const name = this.#name;
    if (key === name) {
      this.sent = withEntry(this.sent, entryOf(value, inBody, splitter));
    } else if (key.length > name.length && key.startsWith(name) && this.#goesOn(key.slice(name.length))) {
      const entry = entryUnder(key, name.length, entryOf(value, inBody, splitter), this.#request);
      if (!entry) throw malformedKey(key);
      this.sent = withEntry(this.sent, entry);
    }
  }

  #goesOn(rest: string): boolean {
    return (this.#takesKeys ? /^[.[]/ : /^\[\d*\]/).test(rest);
  }
}

class ModelCollector implements Collector {
  readonly children = new Children();
  readonly #declared: DeclaredNames | undefined;
  readonly #keepsOthers: boolean;
  readonly #request: WebRequest;

  constructor({ declared, keepsOthers }: RootNames, request: WebRequest) {
    this.#declared = declared;
    this.#keepsOthers = keepsOthers;
    this.#request = request;
  }

  add(key: string, value: string | Part, inBody: boolean, splitter?: Splitter): void {
    const entry = entryOf(value, inBody, splitter);
    const name = this.#declared?.find(key);
    if (name !== undefined) return this.#put(name, entry);
    const isMarker = (key[0] === '_' || key[0] === '!') && !this.#declares(key) && this.#declares(key.slice(1));
    if (!isMarker) return this.#place(key, entry);
    this.#place(key.slice(1), { ...entry, rank: key[0] === '_' ? RANK.reset : RANK.fieldDefault });
  }

  /** After the parameters, which win over them. */
  addPathVariables(): void {
    const variables = this.#request.pathVariables;
    for (const name in variables) {
      const value = variables[name];
      if (value === undefined || this.#declared?.has(name) === false) continue;
      this.#put(name, { ...entryOf(value, false, pathSplitter(this.#request, name, value)), rank: RANK.pathVariable });
    }
  }

  #declares(key: string): boolean {
    return this.#declared !== undefined && (this.#declared.has(key) || this.#declared.has(this.#nameIn(key)));
  }

  /** A declared name may have dots or brackets of its own. */
  #nameIn(key: string): string {
    if (this.#declared?.has(key)) return key;
    return key.endsWith('[]') && this.#declared?.has(key.slice(0, -2)) ? key.slice(0, -2) : headOf(key);
  }

  #place(key: string, plain: Entry): void {
    const name = this.#nameIn(key);
    const isDeclared = this.#declared?.has(name) ?? false;
    if (!isDeclared && !this.#keepsOthers) return;
    const entry = name === '' ? undefined : entryUnder(key, name.length, plain, this.#request);
    if (!entry && isDeclared) throw malformedKey(key);
    this.#put(entry ? name : key, entry ?? plain);
  }

  #put(name: string, entry: Entry): void {
    addUnder(this.children, name, entry, 0);
  }
}
