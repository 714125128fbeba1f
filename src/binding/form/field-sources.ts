import { headerLines } from '../../http/headers.js';
import type { WebRequest } from '../../request/web-request.js';
import type { FieldSource } from '../field.js';
import type { FieldShape, Shape } from '../shapes/shape.js';
import { isText, itemOptionsOf, takesList, takesObject, takesText } from '../shapes/traits.js';
import type { Separator } from '../types.js';
import { DeclaredNames } from './declared-names.js';
import { pathSplitter } from './escaped-separators.js';
import { entryOf, FormNode, type Sent, withEntry } from './form-node.js';
import { RequestForm } from './request-form.js';

/** What faults call each source. */
export const FAULT_SOURCES: Readonly<Record<FieldSource, string>> = {
  path: 'path',
  query: 'parameter',
  form: 'parameter',
  header: 'header',
  cookie: 'cookie',
};

// What stands between two commas. A quote that is never closed takes in the rest.
const LIST_ITEM = /(?:"(?:[^"\\]|\\[^])*"?|[^",])+/g;

const JSON_SCALAR = /"(?:[^"\\]|\\[^])*"|[^\s",[\]]+/g;

/** Makes what was sent of a name's text, or its texts if it was repeated, by the rules of one source. */
export type TextReading = (texts: string | readonly string[], name: string, request: WebRequest) => Sent;

function plainly(texts: string | readonly string[]): Sent {
  if (typeof texts === 'string') return texts;
  return texts.length === 1 ? texts[0]! : new FormNode(texts.slice());
}

export function readingFor(from: string, shape: Shape, separator: Separator | false): TextReading {
  const isStructured = takesList(shape) || takesObject(shape);
  if (!isStructured || (from !== 'path' && from !== 'header' && from !== 'cookie')) return plainly;
  const items = itemOptionsOf(shape);
  const otherwise = from === 'path' ? fromPath : plainly;
  if (!takesList(shape)) return otherwise;
  if (separator !== ',') return (texts, name, request) => jsonItems(texts) ?? otherwise(texts, name, request);
  const isPlainList = !takesText(shape) && items.every(({ kind }) => kind === 'scalar' || kind === 'any');
  return from === 'header' && isPlainList ? headerList(items.some(isText)) : otherwise;
}

function fromPath(texts: string | readonly string[], name: string, request: WebRequest): Sent {
  if (typeof texts !== 'string' || texts !== request.pathVariables[name]) return plainly(texts);
  return withEntry(undefined, entryOf(texts, false, pathSplitter(request, name, texts)));
}

/** By RFC 9110: lines add up, and quotes protect a comma. Text keeps its quotes, which are part of an entity tag. */
function headerList(keepsQuotes: boolean): TextReading {
  const unquote = (item: string): string => (keepsQuotes ? item : item.replace(/^"([^]*)"$/, '$1'));
  return (lines) => {
    const pieces = [lines].flat().flatMap((line) => line.match(LIST_ITEM) ?? []);
    return FormNode.ofItems(pieces.map((piece) => unquote(piece.trim())).filter((item) => item !== ''));
  };
}

/** Outside a query, OpenAPI has no style for a list that is not split on commas, so clients send it as a JSON array. */
function jsonItems(texts: string | readonly string[]): Sent | undefined {
  if (typeof texts !== 'string' || !texts.startsWith('[')) return undefined;
  try {
    const items = JSON.parse(texts) as unknown[];
    // Each item is taken as it was written, so that no digit is lost.
    const written = texts.match(JSON_SCALAR);
    if (items.some((item) => typeof item === 'object')) return undefined;
    return FormNode.ofItems(items.map((item, index) => (typeof item === 'string' ? item : written![index]!)));
  } catch {
    return undefined;
  }
}

export type FieldLookUp = (request: WebRequest, form: RequestForm | undefined) => Sent | undefined;

/** Finds a field in one source, under its own name. */
export function lookUpIn(from: FieldSource, field: Pick<FieldShape, 'name' | 'shape' | 'separator'>): FieldLookUp {
  const { name, shape, separator = ',' } = field;
  if (from === 'query' || from === 'form') {
    const names = { declared: new DeclaredNames([name]), keepsOthers: false };
    return (request, form = new RequestForm(request)) => form.model(names, from).children().get(name);
  }
  const read = readingFor(from, shape, separator);
  return (request) => {
    const texts = textsIn(from, name, request);
    return texts === undefined ? undefined : read(texts, name, request);
  };
}

function textsIn(from: 'path' | 'header' | 'cookie', name: string, request: WebRequest): string | string[] | undefined {
  if (from === 'cookie') return request.cookie(name);
  if (from === 'header') return headerLines(request.ctx.req, name.toLowerCase());
  return Object.hasOwn(request.pathVariables, name) ? request.pathVariables[name] : undefined;
}
