import type { Mapping } from '../handler/mapping.js';
import { includedIn } from '../http/media-type.js';

/** A mapping's `consumes`, where `!` marks a type that is left out. */
export class Consumes {
  /** Empty where any type is taken that is not excluded. */
  readonly included: readonly string[];
  readonly excluded: readonly string[];

  constructor({ consumes }: Pick<Mapping, 'consumes'>) {
    this.included = consumes.filter((range) => !range.startsWith('!'));
    this.excluded = consumes.filter((range) => range.startsWith('!')).map((range) => range.slice(1).trim());
  }

  takes(type: string): boolean {
    return (this.included.length === 0 || includedIn(this.included, type)) && !includedIn(this.excluded, type);
  }

  /** From 0, for exact types alone, to 3, for no `consumes`. */
  get vagueness(): number {
    if (this.included.length === 0) return this.excluded.length === 0 ? 3 : 2;
    return Number(this.included.some((range) => range.includes('*')));
  }
}

/** What these take between them, as the items of an Accept header. */
export function acceptedBy(all: readonly Consumes[]): string[] {
  const ranges = all.flatMap(({ included }) => (included.length === 0 ? '*/*' : included));
  const refused = all.flatMap(({ excluded }) => excluded).filter((type) => !all.some((it) => it.takes(type)));
  return [...new Set([...ranges, ...refused.map((type) => `${type};q=0`)])];
}
