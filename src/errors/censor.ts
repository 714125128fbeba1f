// Keeps a secret value out of the message that refuses it.

export const NO_REASON = 'Does not pass validation';
// How arktype and valibot go on to quote what they refuse.
const QUOTATION = /( \(was | but received |: Received )[^]*$/;

export function isSecretName(name: string | undefined): boolean {
  return name !== undefined && /password|secret|token/i.test(name);
}

export function withoutQuotation(message: string): string {
  return message.replace(QUOTATION, '');
}

/** Makes a function that gives a validator's message, unless that tells one of the values or how it begins. */
export function censorOf(values: readonly unknown[]): (message: string) => string {
  const texts = values.filter((value) => typeof value !== 'object' && value !== undefined).map(String);
  const starts = texts.map((text) => text.trim().slice(0, 40)).filter((text) => text !== '');
  // A short value is in any message, as part of a word.
  const marks = starts.map(wordsOf).map((words) => (words.length > 3 ? words : ` ${words} `));
  const signs = starts.filter((text) => wordsOf(text) === '');
  return (message) => {
    const words = ` ${wordsOf(message)} `;
    const tells = marks.some((mark) => words.includes(mark)) || signs.some((sign) => message.includes(sign));
    return tells ? NO_REASON : message;
  };
}

/** Evens out letter case, quotes and escapes. */
function wordsOf(text: string): string {
  return text
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim();
}
