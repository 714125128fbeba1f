import { readerOf } from '../../binding/readers/build-reader.js';
import type { Reader } from '../../binding/readers/reader.js';
import type { Shape } from '../../binding/shapes/shape.js';
import type { Separator } from '../../binding/types.js';
import { BODY } from '../../errors/faults.js';
import type { Limits } from '../../http/limits.js';
import { parseJson } from '../../messages/parse-json.js';

function parseJsonText(text: string, limits: Limits): unknown {
  return parseJson(text, limits, BODY);
}

/** JSON within a parameter is parsed as a body's is. */
export function readerFor(shape: Shape, separator: Separator | false = ',', inSchema = false): Reader {
  return readerOf(shape, { inSchema, separator, parseJson: parseJsonText });
}
