import {
  alternativesOf,
  ANY,
  coreOf,
  type CoreShape,
  type ScalarShape,
  type Shape,
  UNDESCRIBED,
  type UnionShape,
} from './shape.js';

type Option = Exclude<CoreShape, UnionShape>;

// Formats that a text of no characters has.
const MAY_BE_EMPTY = /^(base64|hex|byte|password|regex|uri-reference)/;

/** Everything that may be sent for a shape. A preprocessor takes anything. */
export function optionsOf(shape: Shape, seen = new Set<Shape>()): Option[] {
  if (seen.has(shape)) return [];
  seen.add(shape);
  if (shape.kind === 'wrapper' && shape.isPreprocessed) return [ANY];
  if (shape.kind === 'wrapper' || shape.kind === 'schema') return optionsOf(shape.inner, seen);
  return shape.kind === 'union' ? shape.branches.flatMap((branch) => optionsOf(branch, seen)) : [shape];
}

/** Whether it is a schema that shows nothing at all of what it takes. */
export function isOpaqueSchema(shape: Shape): boolean {
  return shape.kind === 'schema' && shape.inner === UNDESCRIBED;
}

export function isText(option: Option): boolean {
  return option.kind === 'any' || (option.kind === 'scalar' && option.type === String);
}

export function isSequence({ kind }: Option): boolean {
  return kind === 'list' || kind === 'tuple';
}

export function isKeyed({ kind }: Option): boolean {
  return kind === 'object' || kind === 'map';
}

/** Text is neither trimmed nor absent when empty. */
export function takesText(shape: Shape): boolean {
  return optionsOf(shape).some(isText);
}

export function takesList(shape: Shape): boolean {
  return optionsOf(shape).some(isSequence);
}

export function takesObject(shape: Shape): boolean {
  return optionsOf(shape).some(isKeyed);
}

export function takesOnlyObjects(shape: Shape): boolean {
  return takesObject(shape) && optionsOf(shape).every(isKeyed);
}

/** What a list's items may be, or else the value itself. */
export function itemOptionsOf(shape: Shape): Option[] {
  return optionsOf(shape).flatMap((option) =>
    isSequence(option) ? childrenOf(option).flatMap((child) => optionsOf(child)) : option,
  );
}

export function takesOnlyFiles(shape: Shape): boolean {
  const options = itemOptionsOf(shape);
  return options.length > 0 && options.every(({ kind }) => kind === 'file');
}

function allowsEmpty({ type, choices, keywords, expressions = [] }: ScalarShape): boolean {
  if (type !== String) return choices?.includes('') ?? false;
  const { minLength = 0, format } = keywords as { minLength?: number; format?: string };
  if (minLength > 0 || expressions.some((expression) => ''.search(expression) < 0)) return false;
  return format === undefined || expressions.length > 0 || MAY_BE_EMPTY.test(format);
}

/** Whether empty text is a value of it, as far as can be told without running a rule. */
export function takesEmptyText(shape: Shape): boolean {
  return optionsOf(shape).some((it) => (it.kind === 'scalar' ? allowsEmpty(it) : it.kind === 'any' || isSequence(it)));
}

function childrenOf(option: Option): Shape[] {
  if (option.kind === 'object')
    return [...option.fields.map(({ shape }) => shape), ...(option.rest ? [option.rest] : [])];
  if (option.kind === 'tuple') return [...option.items, ...(option.rest ? [option.rest] : [])];
  return 'element' in option ? [option.element] : [];
}

/** Whether the shape, or anything in it at any depth, passes a test. */
export function holds(shape: Shape, test: (part: Option) => boolean, seen = new Set<Shape>()): boolean {
  return alternativesOf(shape, seen).some((it) => test(it) || childrenOf(it).some((child) => holds(child, test, seen)));
}

export function holdsRuledModel(shape: Shape): boolean {
  return holds(shape, (part) => part.kind === 'object' && part.isRuled === true);
}

/** What may stand under a key of a shape, by its name on the wire. */
export function shapesUnder(shape: Shape, key: string): Shape[] {
  return optionsOf(shape).flatMap((option) => {
    if (option.kind === 'object') return option.fields.find(({ name }) => name === key)?.shape ?? (option.rest || []);
    if (option.kind === 'tuple') return option.items[Number(key)] ?? option.rest ?? [];
    return 'element' in option ? option.element : [];
  });
}

/** Completes "must be …". */
export function expectationOf(shape: Shape): string {
  if (shape.kind === 'schema') return 'a value';
  const core = coreOf(shape);
  switch (core.kind) {
    case 'scalar':
      return core.converter.expected;
    case 'list':
      return `a list, each item ${expectationOf(core.element)}`;
    case 'file':
      return A_FILE;
    case 'any':
      return 'a value';
    default:
      return 'an object';
  }
}

export const A_FILE = 'a file in a multipart/form-data body';
