import { type Binding, INVALID } from '../binding.js';
import { Children } from '../form/children.js';
import { isEmptyValue, type Sent, type Splitter } from '../form/form-node.js';
import { plainOf } from './any.js';
import { documentOf, opensWith, parsed, split } from './pieces.js';
import { doubt, isRecord, misfit, type Read, type Reader, type Setting } from './reader.js';

/** What objects and maps share: they come as keys under their name, as JSON, or as names and values in one text. */
export abstract class KeyedReader implements Reader {
  protected readonly setting: Setting;

  constructor(setting: Setting) {
    this.setting = setting;
  }

  protected abstract children(children: Children, binding: Binding, existing: unknown): Read;

  protected abstract record(record: Record<string, unknown>, binding: Binding, existing: unknown): Read;

  /** Whether a key in one text is its own. Without this, any text with a comma in it would pass for an object. */
  protected abstract knows(key: string): boolean;

  /** What a `_field` marker leaves. */
  protected empty(): Read {
    return undefined;
  }

  text(sent: Sent, binding: Binding, existing?: unknown): Read {
    if (typeof sent === 'string') return this.#oneText(sent, undefined, binding, existing);
    if (sent.isReset) return this.empty();
    const own = sent.values.find((value) => !isEmptyValue(value));
    if (own === undefined) {
      return sent.values.length > 0 && !sent.hasChildren
        ? undefined
        : this.children(sent.children(), binding, existing);
    }
    const text = sent.hasChildren ? undefined : documentOf(own);
    if (text === undefined) return this.#refuse(sent, binding);
    return this.#oneText(text, sent.values.length === 1 ? sent.splitter : undefined, binding, existing);
  }

  data(value: unknown, binding: Binding, existing?: unknown): Read {
    if (isRecord(value)) return this.record(value, binding, existing);
    return misfit(value, binding, this.setting.inSchema, 'an object');
  }

  #oneText(text: string, splitter: Splitter | undefined, binding: Binding, existing: unknown): Read {
    if (text.trim() === '') return undefined;
    if (opensWith(text, '{')) {
      const data = parsed(text, this.setting, binding);
      return data === INVALID ? INVALID : this.data(data, binding, existing);
    }
    const pieces = split(text, this.setting.separator || ',', splitter, binding);
    if (pieces === INVALID) return INVALID;
    const pairs = pairsIn(pieces);
    const fits = pairs !== undefined && [...pairs.keys()].every((key) => this.knows(key));
    return fits ? this.children(Children.of(pairs), binding, existing) : this.#refuse(text, binding);
  }

  /** Text that holds several values is not echoed, since one of them may be secret. */
  #refuse(sent: Sent, binding: Binding): Read {
    const isEchoed = typeof sent === 'string' && !/[,|= :[]/.test(sent);
    if (!this.setting.inSchema) return binding.invalid('an object', isEchoed ? sent : undefined);
    // A schema takes a file for an object, and would quote text.
    return isEchoed || binding.attempting > 0
      ? doubt(isEchoed ? sent : plainOf(sent), binding)
      : binding.invalid('an object');
  }
}

/** OpenAPI's `a,1,b,2` and `a=1,b=2`. */
function pairsIn(pieces: readonly string[]): Map<string, string> | undefined {
  const pairs = new Map<string, string>();
  if (pieces.every((piece) => piece.indexOf('=') > 0)) {
    for (const piece of pieces) pairs.set(piece.slice(0, piece.indexOf('=')), piece.slice(piece.indexOf('=') + 1));
    return pairs.size === pieces.length ? pairs : undefined;
  }
  for (let at = 0; at + 1 < pieces.length; at += 2) pairs.set(pieces[at]!, pieces[at + 1]!);
  return pairs.size * 2 === pieces.length ? pairs : undefined;
}
