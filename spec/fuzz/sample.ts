/** A request to be changed. Text is kept one character a byte. */
export interface Sample {
  method: string;
  target: string;
  headers: Record<string, string>;
  body: string | undefined;
}

export type Random = ReturnType<typeof randomOf>;

/** The same seed gives the same requests. */
export function randomOf(seed: number) {
  let state = seed >>> 0 || 1;
  const below = (bound: number) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % bound;
  };
  return { below, pick: <T>(items: readonly T[]) => items[below(items.length)] };
}
