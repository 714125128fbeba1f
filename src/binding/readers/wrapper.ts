import type { Binding } from '../binding.js';
import { isBlank, type Sent } from '../form/form-node.js';
import { type Shape, unwrapped, type WrapperShape } from '../shapes/shape.js';
import { takesEmptyText, takesText } from '../shapes/traits.js';
import { AnyReader } from './any.js';
import type { Read, Reader, Setting } from './reader.js';

/** Most wrappers change nothing of how a value is read, and cost a request nothing. */
export function wrapperReader(shape: WrapperShape, setting: Setting): Reader {
  const { nullable, optional, isLenient } = unwrapped(shape);
  let inner: Shape = shape;
  while (inner.kind === 'wrapper' && !inner.isPreprocessed) inner = inner.inner;
  const reader = inner.kind === 'wrapper' ? new AnyReader(true) : setting.readerOf(inner);
  const readsBlank = (nullable || optional) && !takesEmptyText(inner);
  // Empty text is absent anyway for all but a string.
  const needsBlank = readsBlank && (!optional || takesText(inner));
  if (!nullable && !isLenient && !needsBlank) return reader;
  return new WrapperReader(reader, {
    nullable,
    isLenient,
    blank: needsBlank && { trims: !takesText(inner), value: optional ? undefined : null },
  });
}

interface Additions {
  readonly nullable: boolean;
  readonly isLenient: boolean;
  /** What empty text stands for, where the inner shape has no such value. */
  readonly blank: { readonly trims: boolean; readonly value: null | undefined } | false;
}

class WrapperReader implements Reader {
  readonly #inner: Reader;
  readonly #additions: Additions;

  constructor(inner: Reader, additions: Additions) {
    this.#inner = inner;
    this.#additions = additions;
  }

  text(sent: Sent, binding: Binding, existing?: unknown): Read {
    const { blank, isLenient } = this.#additions;
    if (blank && isBlank(sent, blank.trims)) return blank.value;
    const { doubts } = binding;
    const value = this.#inner.text(sent, binding, existing);
    if (isLenient) binding.doubts = doubts;
    return value;
  }

  data(value: unknown, binding: Binding, existing?: unknown): Read {
    const { nullable, isLenient } = this.#additions;
    if (value === null && nullable) return null;
    const { doubts } = binding;
    const read = this.#inner.data(value, binding, existing);
    if (isLenient) binding.doubts = doubts;
    return read;
  }

  absent(binding: Binding): Read {
    return this.#inner.absent?.(binding);
  }
}
