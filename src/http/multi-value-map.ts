/** Every value of each name, in the order sent. */
export class MultiValueMap<Value = string> extends Map<string, Value[]> {
  getFirst(name: string): Value | undefined {
    return this.get(name)?.[0];
  }

  add(name: string, value: Value): this {
    const values = this.get(name);
    if (values) values.push(value);
    else this.set(name, [value]);
    return this;
  }

  addAll(other: ReadonlyMap<string, readonly Value[]>): this {
    for (const [name, values] of other) for (const value of values) this.add(name, value);
    return this;
  }

  toSingleValueMap(): Map<string, Value> {
    const firsts = new Map<string, Value>();
    for (const [name, [first]] of this) if (first !== undefined) firsts.set(name, first);
    return firsts;
  }

  toJSON(): Record<string, Value[]> {
    return Object.fromEntries(this);
  }
}
