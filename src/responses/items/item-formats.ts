import { misdeclared } from '../../errors/declaration-error.js';
import { BYTES_TYPE } from '../../http/media-type.js';
import { jsonSafe } from '../../messages/json-safe.js';
import { bareType } from '../negotiation.js';
import type { ServerSentEvent } from './server-sent-event.js';

export const EVENT_STREAM_TYPE = 'text/event-stream';
export const NDJSON_TYPE = 'application/x-ndjson';

const JSON_LINES_TYPE = /^application\/(x-)?(ndjson|jsonl|jsonlines)$/;

/** How the items of a stream are written. */
export interface ItemFormat {
  /** Empty for an item that this format has nothing to say of. */
  item(item: ServerSentEvent, isFirst: boolean): string | Uint8Array;
  /** What a reader passes over between two items. */
  readonly filler?: string;
  end?(isEmpty: boolean): string;
}

function json(data: unknown): string {
  if (data instanceof Uint8Array) {
    throw misdeclared(
      'A stream of JSON or events yielded bytes',
      `Declare their type, as in produces: '${BYTES_TYPE}'`,
    );
  }
  return JSON.stringify(jsonSafe(data)) ?? 'null';
}

/** A line break would begin another field, and a NUL voids an id. */
function field(name: string, value: string | number | bigint | undefined): string {
  return value === undefined ? '' : `${name}: ${String(value).replace(/[\r\n]|\0/g, encodeURIComponent)}\n`;
}

function dataLines(data: unknown): string {
  if (data === undefined) return '';
  return `data: ${typeof data === 'string' ? data.replace(/\r\n?|\n/g, '\ndata: ') : json(data)}\n`;
}

const EVENTS: ItemFormat = {
  item: ({ data, event, id, retry }) =>
    `${field('event', event)}${field('id', id)}${field('retry', retry)}${dataLines(data)}\n`,
  filler: ':\n\n',
};

const JSON_LINES: ItemFormat = {
  item: ({ data }) => (data === undefined ? '' : `${json(data)}\n`),
  // JSON may begin with blanks, whereas not every reader passes over an empty line.
  filler: ' ',
};

const JSON_LIST: ItemFormat = {
  item: ({ data }, isFirst) => (data === undefined ? '' : `${isFirst ? '[' : ','}${json(data)}`),
  filler: ' ',
  end: (isEmpty) => (isEmpty ? '[]' : ']'),
};

const PIECES: ItemFormat = {
  item({ data = '' }) {
    if (typeof data === 'string' || data instanceof Uint8Array) return data;
    throw misdeclared(
      `A stream that is neither JSON nor events yielded this ${typeof data}`,
      `Yield text or bytes, or produce ${NDJSON_TYPE} or ${EVENT_STREAM_TYPE}`,
    );
  },
};

/** Whether a body of this type is a series of items, each of which a client reads as it comes. */
export function isItemStreamType(contentType: string): boolean {
  const type = bareType(contentType);
  return type === EVENT_STREAM_TYPE || JSON_LINES_TYPE.test(type);
}

export function formatOf(contentType: string): ItemFormat {
  const type = bareType(contentType);
  if (isItemStreamType(type)) return type === EVENT_STREAM_TYPE ? EVENTS : JSON_LINES;
  return /[/+]json$/.test(type) ? JSON_LIST : PIECES;
}
