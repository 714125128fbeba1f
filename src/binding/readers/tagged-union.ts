import { faults } from '../../errors/faults.js';
import type { Binding } from '../binding.js';
import { Children } from '../form/children.js';
import { choiceConverter } from '../conversion/scalars.js';
import { FormNode, textOf } from '../form/form-node.js';
import { alternativesOf, type Shape, type UnionShape } from '../shapes/shape.js';
import { KeyedReader } from './keyed.js';
import { isRecord, type Read, type Reader, type Setting } from './reader.js';
import { UnionReader } from './union.js';

interface Branch {
  readonly reader: Reader;
  /** A class in `oneOf` need not have the telling field. */
  readonly declaresTag: boolean;
  readonly type: unknown;
}

/** A union whose branches one field tells apart. */
export class TaggedUnionReader extends KeyedReader {
  readonly #name: string;
  readonly #branches = new Map<unknown, Branch>();
  readonly #names = new Set<string>();
  readonly #expected: string;
  /** A schema may have a default for the field, or read it in another way. */
  readonly #untagged: Reader | undefined;

  constructor(shape: UnionShape, setting: Setting) {
    super(setting);
    const { name, branches } = shape.discriminator!;
    this.#name = name;
    for (const [tag, branch] of branches) this.#add(tag, branch);
    // As text a tag is a string, but never in place of one that is a string already.
    for (const [tag, branch] of this.#branches) {
      if (!this.#branches.has(String(tag))) this.#branches.set(String(tag), branch);
    }
    this.#expected = choiceConverter([...branches.keys()].map((tag) => [String(tag), tag])).expected;
    this.#untagged = setting.inSchema ? new UnionReader(shape, setting) : undefined;
  }

  protected children(children: Children, binding: Binding, existing: unknown): Read {
    const sent = children.get(this.#name);
    const tag = typeof sent === 'object' ? sent.values[0] && textOf(sent.values[0]) : sent;
    const branch = tag === undefined ? this.#branchOf(existing) : this.#branches.get(tag);
    if (!branch)
      return this.#untagged?.text(FormNode.ofChildren(children), binding, existing) ?? this.#refuse(tag, binding);
    const rest = branch.declaresTag ? children : Children.of(children.entries().filter(([key]) => key !== this.#name));
    const kept = this.setting.inSchema || branch.type === this.#branchOf(existing)?.type ? existing : undefined;
    return branch.reader.text(FormNode.ofChildren(rest), binding, kept);
  }

  protected record(record: Record<string, unknown>, binding: Binding): Read {
    const tag = record[this.#name];
    const branch = this.#branches.get(typeof tag === 'number' && !this.#branches.has(tag) ? String(tag) : tag);
    if (!branch) return this.#untagged?.data(record, binding) ?? this.#refuse(tag, binding);
    if (branch.declaresTag || !binding.strictness.refusesUnknown) return branch.reader.data(record, binding);
    const { [this.#name]: _tag, ...rest } = record;
    return branch.reader.data(rest, binding);
  }

  protected knows(key: string): boolean {
    return key === this.#name || this.#names.has(key);
  }

  #add(tag: unknown, shape: Shape): void {
    const objects = alternativesOf(shape).filter((option) => option.kind === 'object');
    const names = objects.flatMap(({ fields }) => fields.map(({ name }) => name));
    for (const name of names) this.#names.add(name);
    const declaresTag = names.includes(this.#name);
    this.#branches.set(tag, { reader: this.setting.readerOf(shape), declaresTag, type: objects[0]?.type });
  }

  /** The branch that an earlier step chose. */
  #branchOf(existing: unknown): Branch | undefined {
    if (!isRecord(existing)) return undefined;
    const byClass = [...this.#branches.values()].find(({ type }) => type === existing.constructor);
    return byClass ?? this.#branches.get(existing[this.#name]);
  }

  #refuse(tag: unknown, binding: Binding): Read {
    binding.refused = {};
    const isAbsent = tag === undefined || tag === null || tag === '';
    return binding.reject(
      (place) => (isAbsent ? faults.missing(place, this.#expected) : faults.invalid(place, this.#expected, tag)),
      [this.#name],
    );
  }
}
