import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isThenable, type MaybePromise } from '../../promises/maybe-promise.js';
import { isZod } from '../shapes/from-zod.js';
import { isZod3 } from '../shapes/from-zod-3.js';
import { zodValidator } from './run-zod.js';
import { zod3Validator } from './run-zod-3.js';

type Result = StandardSchemaV1.Result<unknown>;

/**
 * Runs each of a schema's rules once, and gives a promise only where one of them does. Having found more than
 * `mostIssues`, it may stop looking.
 */
export type Validate = (value: unknown, mostIssues?: number) => MaybePromise<Result>;

const validators = new WeakMap<StandardSchemaV1, Validate>();

export function validatorOf(schema: StandardSchemaV1): Validate {
  let validate = validators.get(schema);
  if (!validate) validators.set(schema, (validate = build(schema)));
  return validate;
}

function build(schema: StandardSchemaV1): Validate {
  if (isZod(schema)) return zodValidator(schema);
  if (isZod3(schema)) return zod3Validator(schema);
  return valibotValidator(schema) ?? standard(schema);
}

function standard(schema: StandardSchemaV1): Validate {
  const props = schema['~standard'];
  return (value) => {
    const result = props.validate(value);
    return isThenable(result) ? Promise.resolve(result) : result;
  };
}

interface ValibotRunner {
  '~run'(dataset: { value: unknown }, config: object): MaybePromise<Result>;
}

// Valibot reads `abortEarly` only on meeting an issue: where it arises, and in each schema around that.
const READS_PER_ISSUE = 8;

/** `abortEarly` decides how many issues are found and never whether there are any, so it may turn true in mid-run. */
function valibotValidator(schema: StandardSchemaV1): Validate | undefined {
  if (schema['~standard'].vendor !== 'valibot' || !('~run' in schema) || Object.isFrozen(schema)) return undefined;
  const runner = schema as unknown as ValibotRunner;
  const validate = standard(schema);
  return (value, mostIssues) => {
    if (mostIssues === undefined) return validate(value);
    const run = runner['~run'];
    let reads = 0;
    // Only `~standard` knows the application's global configuration, so this one call is intercepted.
    runner['~run'] = (dataset, config: { abortEarly?: boolean }) => {
      runner['~run'] = run;
      return runner['~run'](dataset, {
        ...config,
        get abortEarly() {
          return config.abortEarly === true || ++reads > mostIssues * READS_PER_ISSUE;
        },
      });
    };
    try {
      return validate(value);
    } finally {
      runner['~run'] = run;
    }
  };
}
