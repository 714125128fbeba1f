import { misdeclared } from '../../errors/declaration-error.js';

/** The named groups of a date's regular expression. */
export type DateFields = Readonly<Record<string, string | undefined>>;

export const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
// An unescaped + arrives as a space.
export const OFFSET = String.raw`(?<offset>Z|[+ -]\d\d(?::?\d\d)?)`;

const PIECE = /'((?:[^']|'')*)'|([A-Za-z])\2*|[^]/g;

const LETTERS: readonly (readonly [RegExp, string, (width: number) => string])[] = [
  [/^(yyyy|uuuu)$/, 'year', () => String.raw`\d{4}`],
  [/^MM?$/, 'month', digits],
  [/^MMM$/, 'monthName', () => MONTHS.join('|')],
  [/^dd?$/, 'day', digits],
  [/^HH?$/, 'hour', digits],
  [/^hh?$/, 'clockHour', digits],
  [/^a$/, 'half', () => 'AM|PM'],
  [/^mm?$/, 'minute', digits],
  [/^ss?$/, 'second', digits],
  [/^S{1,9}$/, 'fraction', (width) => String.raw`\d{${width}}`],
  [/^(X{1,3}|Z)$/, 'offset', () => OFFSET.replace('?<offset>', '?:')],
];

function digits(width: number): string {
  return width === 1 ? String.raw`\d\d?` : String.raw`\d\d`;
}

export interface DatePattern {
  readonly regexp: RegExp;
  readonly fields: ReadonlySet<string>;
  /** Writes the fields of an ISO date or time, which is in UTC if it has an offset. */
  write(iso: DateFields): string;
}

/** Compiles a pattern such as `dd.MM.yyyy HH:mm`. Text in single quotes stands for itself. */
export function compileDatePattern(pattern: string): DatePattern {
  const fields = new Set<string>();
  const cure =
    "Use each of yyyy, MM, MMM, dd, HH, hh with a, mm, ss, SSS and XXX once, and put other letters in 'quotes'";
  const source = pattern.replace(PIECE, (piece, quoted?: string, letter?: string) => {
    if (letter === undefined) return literalOf(piece, quoted).replace(/[^\w\s]/g, '\\$&');
    const [, field, expression] = LETTERS.find(([letters]) => letters.test(piece)) ?? [];
    if (!field || fields.has(field)) throw misdeclared(`The pattern ${pattern} cannot have ${piece} there`, cure);
    fields.add(field);
    return `(?<${field}>${expression!(piece.length)})`;
  });
  if (fields.has('clockHour') !== fields.has('half'))
    throw misdeclared(`In ${pattern}, hh and a need each other`, cure);
  if (fields.delete('monthName')) fields.add('month');
  if (fields.delete('clockHour')) fields.add('hour');
  const write = (iso: DateFields): string =>
    pattern.replace(PIECE, (piece, quoted?: string, letter?: string) =>
      letter === undefined ? literalOf(piece, quoted) : writeField(piece, iso),
    );
  return { regexp: new RegExp(`^${source}$`, 'i'), fields, write };
}

function literalOf(piece: string, quoted: string | undefined): string {
  return quoted === undefined ? piece : quoted.replaceAll("''", "'") || "'";
}

function writeField(letters: string, iso: DateFields): string {
  const [, field] = LETTERS.find(([known]) => known.test(letters))!;
  const hour = Number(iso.hour ?? 0);
  if (field === 'monthName') return MONTHS[Number(iso.month) - 1]!.replace(/^./, (first) => first.toUpperCase());
  if (field === 'half') return hour < 12 ? 'AM' : 'PM';
  if (field === 'offset') return letters === 'Z' ? '+0000' : 'Z';
  if (field === 'fraction') return (iso.fraction ?? '').padEnd(letters.length, '0').slice(0, letters.length);
  const number = field === 'clockHour' ? hour % 12 || 12 : Number(iso[field] ?? 0);
  return String(number).padStart(letters.length, '0');
}
