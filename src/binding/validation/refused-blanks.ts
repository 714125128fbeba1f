import { andThen } from '../../promises/maybe-promise.js';
import { type PathSegment, valueAt } from '../field-path.js';
import { isRecord } from '../readers/reader.js';
import { alternativesOf, type Shape, unwrapped } from '../shapes/shape.js';
import { shapesUnder } from '../shapes/traits.js';
import { pathOf } from './issues.js';
import type { Validate } from './run-schema.js';

/**
 * For text. That a function refuses an empty one shows only when it runs, so a value that is refused for that and may
 * be absent is left out, and the rest validated again.
 */
export function droppingRefusedBlanks(validate: Validate, shape: Shape): Validate {
  const isOptional = unwrapped(shape).optional;
  return (input, mostIssues) =>
    andThen(validate(input, mostIssues), (result) => {
      if (!result.issues) return result;
      if (input === '') return isOptional ? validate(undefined) : result;
      const dropped = Array.from(result.issues, pathOf).filter((path) => dropBlank(shape, input, path));
      return dropped.length > 0 ? validate(input, mostIssues) : result;
    });
}

function dropBlank(shape: Shape, input: unknown, path: readonly PathSegment[]): boolean {
  const [parents, key] = [path.slice(0, -1), String(path.at(-1))];
  const parent = valueAt(input, parents);
  if (!isRecord(parent) || parent[key] !== '') return false;
  const fields = parents
    .reduce((shapes, segment) => shapes.flatMap((it) => shapesUnder(it, String(segment))), [shape])
    .flatMap((it) => alternativesOf(it))
    .flatMap((option) => (option.kind === 'object' ? option.fields.filter(({ name }) => name === key) : []));
  return fields.length > 0 && fields.every(({ required }) => !required) && delete parent[key];
}
