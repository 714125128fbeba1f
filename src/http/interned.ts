/** The engine's own copy of a name. As a property key, a piece cut from other text is looked up afresh at each use. */
export function interned(name: string): string {
  return Object.keys({ [name]: true })[0]!;
}
