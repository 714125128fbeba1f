import type { Strictness } from '../../binding/binding.js';
import { misdeclared } from '../../errors/declaration-error.js';
import type { MethodParameter } from '../../handler/method-parameter.js';
import { type JsonOptions, SETTINGS } from '../../handler/settings.js';

/** For JSON, and for the other formats: these have no types to hold a value to, and the module's options are not for them. */
export interface Strictnesses {
  readonly json: Strictness;
  readonly other: Strictness;
}

export function strictnessesOf({ services }: MethodParameter, own: JsonOptions = {}): Strictnesses {
  const { json } = services.get(SETTINGS);
  const unknownFields: string = own.unknownFields ?? json.unknownFields ?? 'ignore';
  if (unknownFields !== 'ignore' && unknownFields !== 'refuse') {
    throw misdeclared(`unknownFields is '${unknownFields}'`, "Use 'ignore' or 'refuse'");
  }
  return {
    json: { coerces: own.coerce ?? json.coerce ?? true, refusesUnknown: unknownFields === 'refuse' },
    other: { coerces: true, refusesUnknown: own.unknownFields === 'refuse' },
  };
}
