import type { StandardSchemaV1 } from '@standard-schema/spec';
import { censorOf, withoutQuotation } from '../../errors/censor.js';
import { faults, type Place } from '../../errors/faults.js';
import type { Fault } from '../../errors/request-error.js';
import type { Binding, Note } from '../binding.js';
import { type PathSegment, valueAt } from '../field-path.js';
import { FAULT_SOURCES } from '../form/field-sources.js';
import { alternativesOf, type Shape } from '../shapes/shape.js';
import { shapesUnder } from '../shapes/traits.js';
import { hiddenPropertiesOf, isHidden, secretsIn } from './secrets.js';

export function pathOf({ path = [] }: StandardSchemaV1.Issue): PathSegment[] {
  // ArkType's paths are a subclass of Array, which `map` would construct again.
  return Array.from(path, (segment) => {
    const key: unknown = typeof segment === 'object' ? segment.key : segment;
    return typeof key === 'number' ? key : String(key);
  });
}

// A shorter one turns up in any message by chance.
const SHORTEST_TOLD = 4;

/** Those of the value that was validated. */
interface Secrets {
  readonly exist: boolean;
  readonly texts: ReadonlySet<unknown>;
  readonly censor: (message: string) => string;
}

function secretsOf(all: readonly string[]): Secrets {
  const telling = all.filter((secret) => secret.length >= SHORTEST_TOLD);
  return { exist: all.length > 0, texts: new Set(telling), censor: censorOf(telling) };
}

/** Where a validator's path leads. */
interface Whereabouts {
  readonly wirePath: readonly PathSegment[];
  readonly secret: boolean;
  readonly source: string | undefined;
}

/** Makes faults of a validator's issues: under their names on the wire, and with no secret in them. */
export class IssueRecorder {
  readonly #root: Shape;
  readonly #hidden: ReadonlySet<string>;

  constructor(root: Shape) {
    this.#root = root;
    this.#hidden = hiddenPropertiesOf(root);
  }

  /** `failed` are the paths that did not convert. They are absent now, which the validator reports as a second fault. */
  record<Issue extends { readonly message: string }>(
    issues: readonly Issue[],
    pathTo: (issue: Issue) => readonly PathSegment[],
    value: unknown,
    failed: readonly (readonly PathSegment[])[],
    binding: Binding,
    at?: Note,
  ): void {
    if (issues.length > (binding.mostIssues ?? Infinity)) {
      binding.exceed('faults');
      return;
    }
    const known = new Set(failed.flatMap((path) => path.map((_, end) => path.slice(0, end + 1).join('\0'))));
    if (failed.length > 0) known.add('');
    const secrets = secretsOf(binding.isFull ? [] : secretsIn(value, this.#hidden));
    for (const issue of issues) {
      if (binding.isFull && known.size === 0) {
        binding.noted++;
        continue;
      }
      const path = pathTo(issue);
      const where = this.#follow(path);
      if (known.has(where.wirePath.join('\0'))) continue;
      binding.reject(
        (place) => this.#fault(place, where, issue.message, valueAt(value, path), secrets),
        where.wirePath,
        at,
      );
    }
  }

  /** A rule about one field may quote another, and one about an object the whole of it. */
  #fault(place: Place, where: Whereabouts, message: string, value: unknown, secrets: Secrets): Fault {
    const holdsOne = typeof value === 'object' ? secrets.exist : secrets.texts.has(value);
    const secret = place.secret === true || where.secret || holdsOne;
    const safe = secrets.exist ? secrets.censor(secret ? withoutQuotation(message) : message) : message;
    return faults.constraint({ ...place, source: where.source ?? place.source, secret }, safe, value);
  }

  #follow(path: readonly PathSegment[]): Whereabouts {
    let wirePath: PathSegment[] = [];
    let shapes = [this.#root];
    let secret = false;
    let source: string | undefined;
    for (const segment of path) {
      const objects = shapes.flatMap((shape) => alternativesOf(shape)).filter((option) => option.kind === 'object');
      const fields = objects.flatMap((object) => object.fields.filter(({ property }) => property === segment));
      const { name = segment, from } = fields[0] ?? {};
      if (from) [wirePath, source] = [[], FAULT_SOURCES[from]];
      wirePath.push(name);
      secret ||= fields.some(isHidden);
      shapes = [...new Set(shapes.flatMap((shape) => shapesUnder(shape, String(name))))];
    }
    return { wirePath, secret, source };
  }
}
