import { withoutMatrixVariables } from '../http/url/path-variables.js';

/** The path and query of a request's target, which may be a whole URL. */
const TARGET = /^(?:[a-z][a-z\d+.-]*:[/\\]{2}[^/\\?#]*)?(?<path>[^?#]*)(?<query>[^#]*)/i;

/** Node presents a target one character a byte. */
function escapeBytes(text: string): string {
  return Buffer.from(text, 'latin1').toString('hex').toUpperCase().replace(/../g, '%$&');
}

/**
 * Where to send a request so that it comes back without matrix variables, but for those of the segments in `kept`,
 * which are counted from the end. No client can read it as another host. Undefined where there is nothing to take off.
 */
export function plainLocation(target: string, kept: ReadonlySet<number>): string | undefined {
  const { path = '', query = '' } = TARGET.exec(target)!.groups!;
  const plain = path
    .split('/')
    .map((segment, index, all) => (kept.has(all.length - 1 - index) ? segment : withoutMatrixVariables(segment)))
    .join('/');
  if (plain === path) return undefined;
  // To a browser a backslash is a slash, and two slashes begin a host. The dot segment is gone once it has resolved this.
  const rooted = plain.replaceAll('\\', '%5C').replace(/^\/?/, '/').replace(/^\/\//, '/.//');
  return (rooted + query).replace(/[^!-~]+/g, escapeBytes);
}
