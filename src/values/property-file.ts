import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf, misdeclared } from '../errors/declaration-error.js';
import onDemand from '../on-demand.cjs';
import { EnvironmentSource, ObjectSource, Properties, type PropertySource } from './properties.js';

export interface PropertyFileOptions {
  /** A file that does not exist is then empty. Default: false. */
  readonly optional?: boolean;
  /** For a file with no byte-order mark. Default: UTF-8. */
  readonly encoding?: string;
}

const JSON_STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"|(-?\d[\d.eE+-]*)/g;

const FORMATS: readonly (readonly [RegExp, (text: string) => PropertySource])[] = [
  [/\.properties$/i, (text) => new ObjectSource(onDemand.propertiesFile().getProperties(text))],
  [/\.json$/i, readJson],
  [/\.ya?ml$/i, readYaml],
  // Not util.parseEnv: on Node 20 it loses the key that follows a line of blanks.
  [/^\.env\b|\.env$/i, (text) => new EnvironmentSource(onDemand.dotenv().parse(text))],
];

/** Reads a .properties, .env, JSON or YAML file as a layer of properties. */
export function propertyFile(path: string | URL, options: PropertyFileOptions = {}): PropertySource {
  const file = path instanceof URL ? fileURLToPath(path) : path;
  const read = FORMATS.find(([name]) => name.test(basename(file)))?.[1];
  if (!read) throw misdeclared(`The format of ${file} is unknown`, 'Name it .properties, .env, .json, .yaml or .yml');
  try {
    return read(decode(readFileSync(file), options.encoding).replace(/\r\n?/g, '\n'));
  } catch (error) {
    const absent = (error as NodeJS.ErrnoException).code === 'ENOENT';
    if (absent && options.optional) return new Properties();
    const cure = absent ? 'Correct the path, or pass { optional: true }' : 'Correct the file';
    throw misdeclared(`Cannot read the properties in ${file}: ${messageOf(error).trim()}`, cure, error);
  }
}

function decode(bytes: Buffer, encoding: string | undefined): string {
  const mark = bytes.toString('hex', 0, 4);
  const charset = /^(fffe0000|0000feff)/.test(mark)
    ? 'utf-32'
    : /^(fffe|feff)/.test(mark)
      ? 'utf-16'
      : mark.startsWith('efbbbf')
        ? undefined
        : encoding;
  if (charset !== undefined && !/^utf-?8$/i.test(charset)) return onDemand.iconv().decode(bytes, charset);
  if (!isUtf8(bytes) || bytes.includes(0)) {
    throw new Error("it is not UTF-8; save it as UTF-8, or pass its encoding, as in { encoding: 'windows-1252' }");
  }
  return new TextDecoder().decode(bytes);
}

function asObject(value: unknown): object {
  if (typeof value !== 'object' || Array.isArray(value))
    throw new Error('its top level is not a set of keys and values');
  return value ?? {};
}

// Numbers are kept as they were written, so that 1.10 and a 20-digit id reach their converters whole.
function readJson(text: string): PropertySource {
  asObject(JSON.parse(text));
  const quoted = text.replace(JSON_STRING_OR_NUMBER, (match, number?: string) => (number ? `"${number}"` : match));
  return new ObjectSource(asObject(JSON.parse(quoted)));
}

function readYaml(text: string): PropertySource {
  const documents = onDemand.yaml().parseAllDocuments(text, { schema: 'failsafe', customTags: ['null'], merge: true });
  const layers = documents.map((document) => {
    if (document.errors[0]) throw document.errors[0];
    return new ObjectSource(asObject(document.toJS()));
  });
  return new Properties(...layers);
}
