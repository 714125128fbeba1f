import type { StandardSchemaV1 } from '@standard-schema/spec';
import { andThen, type MaybePromise } from '../../http/maybe-promise.js';
import { tryConvert } from '../conversion/conversion-service.js';
import { dateConverter } from '../conversion/dates.js';
import { BIGINT, NUMBER } from '../conversion/numbers.js';
import { BOOLEAN } from '../conversion/scalars.js';
import { valueAt } from '../field-path.js';
import { pathOf } from './issues.js';

const CONVERTERS = [NUMBER, BOOLEAN, BIGINT, dateConverter()];
const LONGEST_TRIED = 1000;
// One text has at most four readings, and then its items have as many.
const MOST_ROUNDS = 10;

function readingsOf(text: string, inList: boolean): unknown[] {
  if (text.trim() === '') return [undefined, []];
  const converters = text.length > LONGEST_TRIED ? [] : CONVERTERS;
  const readings = converters.map((converter) => tryConvert(converter, text.trim())).filter((it) => it !== undefined);
  return inList ? readings : [...readings, text.split(',').map((item) => item.trim())];
}

/**
 * For a schema that does not tell what it takes: each text that it refuses is offered again as a number, a boolean, a
 * bigint, a date and a list. A place that takes none of them keeps the first complaint that was not about its text.
 */
export function validateByTrial(
  schema: StandardSchemaV1,
  data: unknown,
): MaybePromise<StandardSchemaV1.Result<unknown>> {
  const holder = { data };
  const places = new Map<string, { untried: unknown[]; complaints: StandardSchemaV1.Issue[] }>();

  const round = (count: number): MaybePromise<StandardSchemaV1.Result<unknown>> =>
    andThen(schema['~standard'].validate(holder.data), (result) => {
      if (!result.issues) return result;
      const advanced = new Set<string>();
      const seen = new Set<string>();
      const issues: StandardSchemaV1.Issue[] = [];
      for (const issue of result.issues) {
        const path = ['data', ...pathOf(issue)];
        const key = JSON.stringify(path);
        const value = valueAt(holder, path);
        const parent = valueAt(holder, path.slice(0, -1));
        if (typeof value === 'string' && typeof parent === 'object' && !places.has(key)) {
          places.set(key, { untried: readingsOf(value, Array.isArray(parent)), complaints: [] });
        }
        const place = places.get(key);
        if (place && seen.has(key)) continue;
        seen.add(key);
        // A list is the last and least likely reading, so what is said of it tells the client least.
        if (place && !Array.isArray(value)) place.complaints.push(issue);
        issues.push(place?.complaints[1] ?? place?.complaints[0] ?? issue);
        if (!place?.untried.length) continue;
        Object.defineProperty(parent, path.at(-1)!, { value: place.untried.shift() });
        advanced.add(key);
      }
      return advanced.size > 0 && count < MOST_ROUNDS ? round(count + 1) : { issues };
    });
  return round(1);
}
