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

/** Each header's first line, by name in any letter case. */
export class FirstHeaders extends Map<string, string> {
  override get(name: string): string | undefined {
    return super.get(name.toLowerCase());
  }

  override has(name: string): boolean {
    return super.has(name.toLowerCase());
  }

  override set(name: string, value: string): this {
    return super.set(name.toLowerCase(), value);
  }

  override delete(name: string): boolean {
    return super.delete(name.toLowerCase());
  }
}

/** One value for each line that the client sent, unless middleware has since replaced the header. */
export function headerLines(req: IncomingMessage, lowerCaseName: string): string | string[] | undefined {
  const joined: unknown = req.headers[lowerCaseName];
  if (typeof joined !== 'string') {
    // A serverless adapter gives the length as a number.
    if (typeof joined === 'number') return String(joined);
    return Array.isArray(joined) ? (joined as string[]) : undefined;
  }
  if (!joined.includes(', ')) return joined;
  const raw = (req.rawHeaders as string[] | undefined) ?? [];
  const lines = raw.filter((_, at) => at % 2 === 1 && raw[at - 1]!.toLowerCase() === lowerCaseName);
  return lines.length > 1 && lines.join(', ') === joined ? lines : joined;
}

export function readHeaders(req: IncomingMessage): HttpHeaders {
  const headers = new HttpHeaders();
  for (const name of Object.keys(req.headers)) headers.set(name, [headerLines(req, name) ?? []].flat());
  return headers;
}
