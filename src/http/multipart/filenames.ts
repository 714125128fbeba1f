const LONGEST_NAME_BYTES = 255;
const LONGEST_EXTENSION = 16;
// Control characters, those that Windows forbids, and the direction marks that disguise an extension.
const UNSAFE = /[\p{Cc}<>:"|?*\u200e\u200f\u202a-\u202e\u2066-\u2069]/gu;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d) *(\.|$)/i;

/** A name with no folders that is not hidden, not a device and not too long, on Linux, macOS and Windows alike. */
export function safeFilename(sent: string): string {
  const base = sent.slice(Math.max(sent.lastIndexOf('/'), sent.lastIndexOf('\\')) + 1);
  const name = trimDotsAndBlanks(base.toWellFormed().replace(UNSAFE, '_')) || 'file';
  return fit(WINDOWS_DEVICE.test(name) ? `_${name}` : name);
}

function trimDotsAndBlanks(name: string): string {
  const start = name.search(/[^.\s]/);
  if (start < 0) return '';
  let end = name.length;
  while (/[.\s]/.test(name.charAt(end - 1))) end--;
  return name.slice(start, end);
}

function fit(name: string): string {
  if (Buffer.byteLength(name) <= LONGEST_NAME_BYTES) return name;
  const dot = name.lastIndexOf('.');
  const extension = dot >= name.length - LONGEST_EXTENSION ? name.slice(dot) : '';
  const room = new Uint8Array(LONGEST_NAME_BYTES - Buffer.byteLength(extension));
  return trimDotsAndBlanks(name.slice(0, new TextEncoder().encodeInto(name, room).read)) + extension;
}
