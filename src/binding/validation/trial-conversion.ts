import type { StandardSchemaV1 } from '@standard-schema/spec';
import { andThen, type MaybePromise } from '../../promises/maybe-promise.js';
import { tryConvert } from '../conversion/conversion-service.js';
import { dateConverter } from '../conversion/dates.js';
import { BIGINT, NUMBER } from '../conversion/numbers.js';
import { BOOLEAN } from '../conversion/scalars.js';
import { formatFieldPath, valueAt } from '../field-path.js';
import { pathOf } from './issues.js';
import type { Validate } from './run-schema.js';

type Result = StandardSchemaV1.Result<unknown>;

/** A text that the schema has refused. */
interface Trial {
  readonly text: string;
  readonly untried: unknown[];
  readonly complaints: StandardSchemaV1.Issue[];
  put(value: unknown): void;
}

const CONVERTERS = [NUMBER, BOOLEAN, BIGINT, dateConverter()];
const LONGEST_TRIED = 1000;
// One text has at most four readings, and then its items have as many.
const MOST_ROUNDS = 10;

function readingsOf(text: string, inList: boolean, mostItems: number): unknown[] {
  if (text.trim() === '') return [undefined, []];
  const converters = text.length > LONGEST_TRIED ? [] : CONVERTERS;
  const readings = converters.map((converter) => tryConvert(converter, text.trim())).filter((it) => it !== undefined);
  const items = text.split(',');
  return inList || items.length > mostItems ? readings : [...readings, items.map((item) => item.trim())];
}

/**
 * For a schema that does not tell what it takes: each text that it refuses is offered again as a number, a boolean, a
 * bigint, a date and a list. `data` is changed in place.
 */
export function validateByTrial(validate: Validate, data: unknown, mostItems: number): MaybePromise<Result> {
  const holder = { data };
  const trials = new Map<string, Trial>();

  const trialAt = (issue: StandardSchemaV1.Issue): Trial | undefined => {
    const path = ['data', ...pathOf(issue)];
    const key = formatFieldPath(path);
    const [text, parent] = [valueAt(holder, path), valueAt(holder, path.slice(0, -1))];
    if (!trials.has(key) && typeof text === 'string' && typeof parent === 'object') {
      const put = (value: unknown): void => void Object.defineProperty(parent, path.at(-1)!, { value });
      trials.set(key, { text, untried: readingsOf(text, Array.isArray(parent), mostItems), complaints: [], put });
    }
    // A list is the last and least likely reading, so what is said of it tells the client least.
    if (!Array.isArray(text)) trials.get(key)?.complaints.push(issue);
    return trials.get(key);
  };

  const round = (count: number): MaybePromise<Result> =>
    andThen(validate(holder.data), (result) => {
      if (!result.issues) return result;
      const refused = result.issues.map((issue) => [issue, trialAt(issue)] as const);
      const failing = new Set(refused.flatMap(([, trial]) => trial ?? []));
      const hopeful = [...failing].filter(({ untried }) => untried.length > 0);
      if (hopeful.length > 0 && count < MOST_ROUNDS) {
        for (const trial of hopeful) trial.put(trial.untried.shift());
        return round(count + 1);
      }
      for (const trial of failing) trial.put(trial.text);
      // The first complaint is only that it was text; the second, if any, is about its value.
      return {
        issues: [...new Set(refused.map(([issue, trial]) => trial?.complaints[1] ?? trial?.complaints[0] ?? issue))],
      };
    });
  return round(1);
}
