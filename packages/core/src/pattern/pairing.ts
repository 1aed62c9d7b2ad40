/**
 * Gives as many patterns as possible an item of their own (a maximum bipartite matching), preferring early items.
 * Returns each pattern's item index, or `undefined` where it has none.
 */
export function pairOff<Pattern, Item>(
  patterns: readonly Pattern[],
  items: readonly Item[],
  fits: (pattern: Pattern, item: Item) => boolean,
): (number | undefined)[] {
  // The others can take at most one candidate each, so a pattern never needs more than this many.
  const candidates = patterns.map((pattern) => {
    const found: number[] = [];
    for (let index = 0; index < items.length && found.length < patterns.length; index++) {
      if (fits(pattern, items[index] as Item)) found.push(index);
    }
    return found;
  });
  const itemOf: (number | undefined)[] = patterns.map(() => undefined);
  const holderOf = new Map<number, number>();

  for (let start = 0; start < patterns.length; start++) {
    // Breadth first, for a free item that can be reached by moving holders on to other items.
    const reachedBy = new Map<number, number>();
    const queue = [start];
    let free: number | undefined;
    for (let next = 0; next < queue.length && free === undefined; next++) {
      const pattern = queue[next] as number;
      for (const item of candidates[pattern] as number[]) {
        if (reachedBy.has(item)) continue;
        reachedBy.set(item, pattern);
        const holder = holderOf.get(item);
        if (holder === undefined) {
          free = item;
          break;
        }
        queue.push(holder);
      }
    }
    while (free !== undefined) {
      const pattern = reachedBy.get(free) as number;
      holderOf.set(free, pattern);
      [free, itemOf[pattern]] = [itemOf[pattern], free];
    }
  }
  return itemOf;
}
