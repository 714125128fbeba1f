import { misdeclared } from '../errors/declaration-error.js';
import { type Place, refusals } from '../errors/faults.js';
import type { RequestError } from '../errors/request-error.js';

export interface Limits {
  /** Bytes of a body that is held in memory, after inflation; also all text parts together. Default: 1 MiB. */
  readonly body: number;
  /** Bytes of one uploaded file. Default: 100 MiB. */
  readonly file: number;
  /** Bytes of a multipart or streamed body, after inflation. Default: 200 MiB. */
  readonly request: number;
  /** Parameters, parts, or values split from one text. Default: 10,000. */
  readonly parameters: number;
  /** Levels of nesting in JSON and in field paths. Default: 64. */
  readonly depth: number;
  /** List slots that a request's indexes leave unfilled. Default: 1,000. */
  readonly listGaps: number;
  /** Digits of one number. Default: 1,000. */
  readonly digits: number;
  /** Faults kept for one argument. Large data with more than this is refused unvalidated. Default: 10,000. */
  readonly faults: number;
  /** Faults listed in one problem response; the rest are counted. Default: 100. */
  readonly problemErrors: number;
  /** How long a client may pause in mid-body. Default: 30,000. */
  readonly stallMillis: number;
}

const MIB = 1024 * 1024;

export const DEFAULT_LIMITS: Limits = {
  body: MIB,
  file: 100 * MIB,
  request: 200 * MIB,
  parameters: 10_000,
  depth: 64,
  listGaps: 1000,
  digits: 1000,
  faults: 10_000,
  problemErrors: 100,
  stallMillis: 30_000,
};

const REFUSALS = {
  body: [413, 'bytes'],
  file: [413, 'bytes'],
  request: [413, 'bytes'],
  parameters: [413, 'parameters, parts or values'],
  depth: [400, 'levels of nesting'],
  listGaps: [400, 'unfilled list slots'],
  digits: [400, 'digits'],
  faults: [400, 'validation faults'],
} as const;

export function exceeded(limits: Limits, limit: keyof typeof REFUSALS, place: Place): RequestError {
  const [status, unit] = REFUSALS[limit];
  return refusals.limitExceeded(status, place, `limits.${limit}`, `${limits[limit]} ${unit}`);
}

export function overrideLimits(base: Limits, overrides: Partial<Limits> | undefined): Limits {
  if (!overrides) return base;
  const limits = { ...base };
  for (const [name, value] of Object.entries(overrides)) {
    if (!Object.hasOwn(base, name)) {
      throw misdeclared(`There is no limit called ${name}`, `Use one of ${Object.keys(base).join(', ')}`);
    }
    if (value === undefined) continue;
    // A size such as '1mb' compares as false with every number, which would turn the limit off.
    if (typeof value !== 'number' || !(value >= 0)) {
      throw misdeclared(`limits.${name} is ${JSON.stringify(value)}`, 'Give a number that is not negative');
    }
    limits[name as keyof Limits] = value;
  }
  return limits;
}
