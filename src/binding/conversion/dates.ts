import { misdeclared } from '../../errors/declaration-error.js';
import type { TemporalClass } from '../stored-classes.js';
import type { Converter } from '../types.js';
import { compileDatePattern, type DateFields, type DatePattern, MONTHS, OFFSET } from './date-pattern.js';

const DAY = String.raw`(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d)`;
const TIME = String.raw`(?<hour>\d\d):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d{1,9}))?)?`;
const CLOCK = String.raw`(?<hour>\d\d):(?<minute>\d\d):(?<second>\d\d)`;
const WEEKDAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'];
const WEEKDAY = `(?<weekday>${WEEKDAYS.join('|')})`;
const MONTH_NAME = `(?<monthName>${MONTHS.join('|')})`;

const whole = (source: string): RegExp => new RegExp(`^${source}$`, 'i');

// Java adds the zone's name, which the offset makes needless.
const ISO_INSTANT = whole(String.raw`${DAY}(?:[T ]${TIME}${OFFSET}(?:\[[\w/+-]+\])?)?`);
const ZONE = String.raw`(?:GMT|UTC?|(?:GMT)?${OFFSET})(?: \([^()]*\))?`;
// Mail's form, which takes in the usual one of HTTP; what JavaScript makes of a Date as text; HTTP's two old forms.
const WRITTEN_DATES = [
  whole(String.raw`(?:${WEEKDAY}, )?(?<day>\d\d?) ${MONTH_NAME} (?<year>\d{4}) ${TIME} ${ZONE}`),
  whole(String.raw`${WEEKDAY} ${MONTH_NAME} (?<day>\d\d) (?<year>\d{4}) ${CLOCK} ${ZONE}`),
  whole(String.raw`${WEEKDAY}[a-z]{0,3}day, (?<day>\d\d)-${MONTH_NAME}-(?<shortYear>\d\d) ${CLOCK} GMT`),
  whole(String.raw`${WEEKDAY} ${MONTH_NAME} (?<day>[ \d]\d) ${CLOCK} (?<year>\d{4})`),
];

/** A two-digit year is the latest that is not more than fifty years ahead. */
function fullYear(short: number): number {
  const latest = new Date().getUTCFullYear() + 50;
  return latest - ((latest - short) % 100);
}

function hourOf({ hour = '0', clockHour, half = '' }: DateFields): number {
  if (clockHour === undefined) return Number(hour);
  const clock = Number(clockHour);
  return clock < 1 || clock > 12 ? NaN : (clock % 12) + (half.toUpperCase() === 'PM' ? 12 : 0);
}

/** The fields as if in UTC, to the second; undefined where one of them would roll over. */
function wallClock(fields: DateFields): Date | undefined {
  const { shortYear, monthName, weekday } = fields;
  const year = shortYear === undefined ? Number(fields.year ?? 2000) : fullYear(Number(shortYear));
  const month = monthName === undefined ? Number(fields.month ?? 1) - 1 : MONTHS.indexOf(monthName.toLowerCase());
  const [day, hour] = [Number(fields.day ?? 1), hourOf(fields)];
  const [minute, second] = [Number(fields.minute ?? 0), Number(fields.second ?? 0)];
  if (!(hour < 24 && minute < 60 && second < 60)) return undefined;
  const date = new Date(((hour * 60 + minute) * 60 + second) * 1000);
  date.setUTCFullYear(year, month, day);
  if (date.getUTCMonth() !== month || date.getUTCDate() !== day) return undefined;
  return weekday === undefined || WEEKDAYS[date.getUTCDay()] === weekday.toLowerCase() ? date : undefined;
}

function instantOf(fields: DateFields): Date | undefined {
  const clock = wallClock(fields);
  const [, sign, hours = 0, minutes = 0] = /^([+ -])(\d\d):?(\d\d)?$/.exec(fields.offset ?? '') ?? [];
  if (!clock || Number(hours) > 23 || Number(minutes) > 59) return undefined;
  return new Date(clock.getTime() - (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000);
}

function toDate(fields: DateFields): Date | undefined {
  const fraction = (fields.fraction ?? '').padEnd(3, '0');
  const instant = instantOf(fields);
  return instant && new Date(instant.getTime() + Number(fraction.slice(0, 3)));
}

function isoText(date: Date | undefined, { fraction }: DateFields): string | undefined {
  return date && date.toISOString().slice(0, -'.000Z'.length) + (fraction ? `.${fraction}` : '');
}

interface Kind {
  readonly expected: string;
  readonly format?: string;
  readonly forms: readonly RegExp[];
  /** The fields that a pattern must have, and those it may have. */
  readonly needs: string;
  readonly allows?: string;
}

const CLOCK_FIELDS = 'hour minute second fraction half';

const INSTANT: Kind = {
  expected: 'a date and time with an offset, such as 2030-01-31T09:30:00Z',
  format: 'date-time',
  forms: [ISO_INSTANT, ...WRITTEN_DATES],
  needs: 'year month day',
  allows: `${CLOCK_FIELDS} offset`,
};

const TEMPORAL_KINDS: Readonly<Record<string, Kind & { iso(fields: DateFields): string | undefined }>> = {
  Instant: { ...INSTANT, iso: (fields) => isoText(instantOf(fields), fields)?.concat('Z') },
  PlainDate: {
    expected: 'a date such as 2030-01-31',
    format: 'date',
    forms: [whole(DAY)],
    needs: 'year month day',
    iso: (fields) => isoText(wallClock(fields), fields)?.slice(0, 10),
  },
  PlainTime: {
    expected: 'a time such as 09:30',
    forms: [whole(TIME)],
    needs: 'hour',
    allows: CLOCK_FIELDS,
    iso: (fields) => isoText(wallClock(fields), fields)?.slice(11),
  },
  PlainDateTime: {
    expected: 'a date and time with no offset, such as 2030-01-31T09:30',
    forms: [whole(`${DAY}[T ]${TIME}`)],
    needs: 'year month day hour',
    allows: CLOCK_FIELDS,
    iso: (fields) => isoText(wallClock(fields), fields),
  },
  PlainYearMonth: {
    expected: 'a month such as 2030-01',
    forms: [whole(String.raw`(?<year>\d{4})-(?<month>\d\d)`)],
    needs: 'year month',
    iso: (fields) => isoText(wallClock(fields), fields)?.slice(0, 7),
  },
};

function formFor(kind: Kind, pattern: string): DatePattern {
  const form = compileDatePattern(pattern);
  const { fields } = form;
  const needs = kind.needs.split(' ');
  if (kind.allows?.includes('offset') && fields.has('hour')) needs.push('offset');
  const lacking = needs.filter((field) => !fields.has(field));
  if (lacking.length > 0)
    throw misdeclared(`The pattern ${pattern} has no ${lacking.join(' or ')}`, 'Add what it lacks');
  const extra = [...fields].filter((field) => !needs.includes(field) && !kind.allows?.includes(field));
  if (extra.length > 0) {
    throw misdeclared(`The type has no room for the ${extra.join(' and ')} in ${pattern}`, 'Use a type that has');
  }
  return form;
}

function converterOf<Value>(
  kind: Kind,
  pattern: string | undefined,
  build: (fields: DateFields) => Value | undefined,
): Converter<Value> {
  const own = pattern === undefined ? undefined : formFor(kind, pattern);
  const forms = own ? [own.regexp] : kind.forms;
  return {
    format(value) {
      const iso = value instanceof Date ? value.toISOString() : String(value);
      const fields = own && kind.forms[0]!.exec(iso)?.groups;
      return fields ? own.write(fields) : iso;
    },
    expected: pattern === undefined ? kind.expected : `a valid date or time written as ${pattern}`,
    jsonSchema: { type: 'string', ...(pattern ? { description: pattern } : kind.format && { format: kind.format }) },
    convert(text) {
      for (const form of forms) {
        const fields = form.exec(text)?.groups;
        if (fields) return build(fields);
      }
      return undefined;
    },
  };
}

export function dateConverter(pattern?: string): Converter<Date> {
  return converterOf(INSTANT, pattern, toDate);
}

/** Builds values with the application's own Temporal class, so that no implementation is a dependency. */
export function temporalConverter(kindName: string, type: TemporalClass, pattern?: string): Converter | undefined {
  const kind = TEMPORAL_KINDS[kindName];
  if (!kind) {
    const expected = `a Temporal.${kindName} in ISO 8601 form`;
    return pattern === undefined ? { expected, format: String, convert: (text) => type.from(text) } : undefined;
  }
  return converterOf(kind, pattern, (fields) => {
    const iso = kind.iso(fields);
    return iso === undefined ? undefined : type.from(iso);
  });
}
