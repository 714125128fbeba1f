import type { PathVariables } from '../http/url/path-variables.js';
import { appendQuery, expandTemplate, queryPairs, type UriValue } from '../http/url/uri-template.js';
import { RequestState } from '../request/request-state.js';

export type RedirectStatus = 301 | 302 | 303 | 307 | 308;

/** A return value that redirects. Its target may have `{variables}`, which `RedirectAttributes` fills. */
export class Redirect {
  readonly target: string;
  readonly status: RedirectStatus;

  constructor(target: string, status: RedirectStatus = 302) {
    this.target = target;
    this.status = status;
  }
}

/** What goes along with a redirect. */
export class RedirectAttributes {
  /** @internal */
  readonly attributes = new Map<string, UriValue | null | undefined>();
  /** @internal */
  readonly flashAttributes = new Map<string, unknown>();

  /** Fills the target's variable of this name, or else becomes a query parameter, one for each item of a list. */
  addAttribute(name: string, value: UriValue | null | undefined): this {
    this.attributes.set(name, value);
    return this;
  }

  /** Waits in the session, and is put into the model of the next request to the target. */
  addFlashAttribute(name: string, value: unknown): this {
    this.flashAttributes.set(name, value);
    return this;
  }
}

export const REDIRECT_ATTRIBUTES = new RequestState<RedirectAttributes>();

/** A variable that no attribute fills takes the current request's path variable. */
export function locationOf({ target }: Redirect, given: RedirectAttributes | undefined, path: PathVariables): string {
  const unused = new Map(given?.attributes);
  const uri = expandTemplate(target, (name) => {
    unused.delete(name);
    return given?.attributes.get(name) ?? (Object.hasOwn(path, name) ? path[name] : undefined);
  });
  return appendQuery(
    uri,
    [...unused].flatMap(([name, value]) => queryPairs(name, [value])),
  );
}
