import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import type { HttpMessage, MessageConverter } from 'koa-argument-resolvers';

/** Reads and writes lists as CSV. Rows come out as text, which the binder then converts and validates. */
export class CsvMessageConverter implements MessageConverter {
  readonly mediaTypes = ['text/csv'];

  canRead(type: unknown): boolean {
    return Array.isArray(type);
  }

  read(message: HttpMessage): unknown {
    return parse(message.text(), { columns: true, skip_empty_lines: true, trim: true });
  }

  canWrite(value: unknown): boolean {
    return Array.isArray(value);
  }

  write(rows: unknown): string {
    // A spreadsheet would run a name that starts with = as a formula.
    return stringify(rows as object[], {
      header: true,
      escape_formulas: true,
      cast: { date: (date) => date.toISOString() },
    });
  }
}
