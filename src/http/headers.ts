import type { IncomingMessage } from 'node:http';
import { MultiValueMap } from './multi-value-map.js';

/** Headers by name, in any letter case. */
export class HttpHeaders extends MultiValueMap {
  override get(name: string): string[] | undefined {
    return super.get(name.toLowerCase());
  }

  override has(name: string): boolean {
    return super.has(name.toLowerCase());
  }

  override set(name: string, values: string[]): this {
    return super.set(name.toLowerCase(), values);
  }

  override delete(name: string): boolean {
    return super.delete(name.toLowerCase());
  }
}

/** One value for each line that the client sent, unless middleware has since replaced the header. */
export function headerLines(req: IncomingMessage, lowerCaseName: string): string | string[] | undefined {
  const joined = req.headers[lowerCaseName];
  if (typeof joined !== 'string') return Array.isArray(joined) ? joined : undefined;
  if (!joined.includes(', ')) return joined;
  const lines = (req.headersDistinct as IncomingMessage['headersDistinct'] | undefined)?.[lowerCaseName];
  return lines?.join(', ') === joined ? lines : joined;
}

export function readHeaders(req: IncomingMessage): HttpHeaders {
  const headers = new HttpHeaders();
  for (const name of Object.keys(req.headers)) headers.set(name, [headerLines(req, name) ?? []].flat());
  return headers;
}
