import type { Random, Sample } from './sample.js';

// prettier-ignore
const CHARSETS = [
  'utf-8', 'UTF8', 'utf-16', 'utf-16be', 'UTF_16LE', 'utf-32', 'ucs2', 'utf-7', 'cesu8', 'latin1', 'ascii', 'windows-1252', 'windows:1252', 'iso-8859-1:1987',
  'utf-8:2000', 'gbk', 'gb18030', 'shift_jis', 'big5', 'iso-2022-jp', '1252', 'binary', 'base64', 'hex', '_internal', '_sbcs', 'utf 8', 'u-t-f-8',
];
// prettier-ignore
const VALUES = [
  '', ' ', '"', '\\', '%', '%00', '%E9', '\xe9', '\xff\xfe', '*', '0', '1', '-1', '0.0001', '1e9', 'NaN', 'XbX', 'a b', 'a;b', 'a,b', 'a=b', '../a', 'a'.repeat(300),
  'v', 'file', 'file[]', 'meta', 'title', 'items[0].sku', '_charset_', '__proto__', 'constructor',
];
const NAMES = ['charset', 'charset', 'boundary', 'q', 'name', 'filename', 'version', '', '__proto__', 'toString'];
// prettier-ignore
const TYPES = [
  'text/plain', 'text/csv', 'application/json', 'application/x+json', 'application/octet-stream', 'application/x-www-form-urlencoded',
  'multipart/form-data', 'multipart/mixed', '*/*', 'text', '/', '',
];
const ENCODINGS = ['base64', 'quoted-printable', '8bit', 'binary', 'x-uuencode', ''];
const WITH_PARAMETERS = {
  'Content-Type': TYPES,
  Accept: TYPES,
  'Accept-Language': ['en', 'de-CH, *', ''],
  'Content-Encoding': ['gzip', 'identity'],
  Cookie: ['c=1'],
};

function parameter({ pick, below }: Random, name = pick(NAMES)) {
  const value = pick(name === 'charset' ? CHARSETS : VALUES);
  const spellings = [
    `${name}=${value}`,
    `${name}="${value}"`,
    `${name}="${value}"`,
    `${name.toUpperCase()} = ${value}`,
    `${name}="${value}`,
    `${name}*=${pick(CHARSETS)}'${pick(['', 'en'])}'${value}`,
    `${name}*0=${value}`,
    name,
  ];
  return (below(4) === 0 ? pick([';', ';;', ' ;\t', ', ']) : '; ') + pick(spellings);
}

/** Puts a parameter before the others, after them, or in their place. */
function withParameter(header: string, random: Random, name?: string) {
  const [, value, others] = /^([^;]*)(.*)$/s.exec(header)!;
  const added = parameter(random, name);
  return value + random.pick([added + others, others + added, added]);
}

export function changeParameters({ headers }: Sample, random: Random) {
  const [name, values] = random.pick([...Object.entries(WITH_PARAMETERS), ['Content-Type', TYPES] as const]);
  headers[name] = withParameter(headers[name] ?? random.pick(values), random);
}

/** Changes one part's headers or its delimiter, or adds a part. */
export function changeParts(sample: Sample, random: Random) {
  const { pick, below } = random;
  const parts = sample.body?.split('--XbX') ?? [];
  if (parts.length < 3) return;
  const at = 1 + below(parts.length - 2);
  const part = parts[at];
  const header = (line: string) => part.replace('\r\n\r\n', () => `\r\n${line}\r\n\r\n`);
  const disposition = (name?: string) => part.replace(/form-data.*/, (value) => withParameter(value, random, name));
  const changes = [
    () => disposition(),
    () => disposition(pick(['name', 'filename'])),
    () => part.replace(/; filename="[^"]*"/, ''),
    () => header(`Content-Type: ${pick(TYPES)}${pick(['', parameter(random), parameter(random, 'charset')])}`),
    () => header(`Content-Transfer-Encoding: ${pick(ENCODINGS)}`),
    () =>
      header(`${pick(['Content-MD5', 'Content-Length', ' folded', ...NAMES])}${pick([': ', ':', ''])}${pick(VALUES)}`),
    () => part.replace(/\r\n\r\n.*/s, () => `\r\n\r\n${pick(VALUES)}${pick(['\r\n', ''])}`),
    () => part.replace(/^.*?\r\n\r\n/s, pick(['\r\n\r\n', '\r\n'])),
    () => part.replaceAll('\r\n', pick(['\n', '\r'])),
    () => pick([' ', '\t ', '-', '--', 'x', '\r']) + part,
    () => `${part}--XbX${part}`,
    () =>
      `${part}--XbX\r\nContent-Disposition: form-data; name="_charset_"\r\n\r\n${pick([...CHARSETS, ...VALUES])}\r\n`,
  ];
  sample.body = parts.with(at, pick(changes)()).join('--XbX');
}
