import { OtelExpectError } from '../records/error';
import { plural, showList, showValue } from '../records/show';
import { below, type Difference } from './matcher';
import { findNearest } from './nearest';
import { pairOff } from './pairing';
import { type Clause, type RecordMatcher, TITLE_WEIGHT } from './record';
import type { TraceIndex } from './trace-index';
import { Exactly } from './value';

/** A list that a record has, such as a span's children. */
export interface List<R, Item> {
  compile(pattern: unknown): RecordMatcher<Item>;
  itemsOf(record: R, traces: TraceIndex): readonly Item[];
  label(item: Item): string;
  /** Ties an item's differences to the item. */
  locate?(item: Item, difference: Difference): Difference;
}

const MOST_EXPLAINED = 5;

/** Each pattern needs an item of its own, in any order. Inside `match.exactly`, no item may be left over. */
export function listClause<R, Item>(key: string, pattern: unknown, list: List<R, Item>): Clause<R> {
  const exact = pattern instanceof Exactly;
  const patterns = exact ? pattern.operand : pattern;
  if (!Array.isArray(patterns))
    throw new OtelExpectError(`${key} takes an array of patterns, not ${showValue(patterns)}`);
  if (patterns.length === 0 && !exact) {
    throw new OtelExpectError(`${key} is [], which matches anything; to ask for none use match.exactly([])`);
  }
  const matchers = Array.from(patterns, (each) => list.compile(each));
  const pair = (items: readonly Item[], traces: TraceIndex) =>
    pairOff(matchers, items, (matcher, item) => matcher.test(item, traces));

  function explain(
    matcher: RecordMatcher<Item>,
    free: readonly Item[],
    all: readonly Item[],
    traces: TraceIndex,
  ): Difference[] {
    const isAbout = (item: Item) => matcher.clauses.every((clause) => !clause.title || clause.test(item, traces));
    const namesakes = free.filter(isAbout);
    const nearest = findNearest(matcher, namesakes.length > 0 ? namesakes : all, traces);
    if (nearest === undefined || nearest.differences.length === 0) {
      const found = nearest ? `only ${all.filter((item) => matcher.test(item, traces)).length} of those` : 'none';
      const expected = `${nearest ? 'one more' : 'one'} matching ${matcher}`;
      return [{ path: [], expected, actual: all, found, weight: nearest ? 1 : TITLE_WEIGHT }];
    }
    const { record, differences } = nearest;
    return below(
      { label: list.label(record) },
      differences.map((each) => list.locate?.(record, each) ?? each),
    );
  }

  return {
    test(record, traces) {
      const items = list.itemsOf(record, traces);
      const fits = exact ? items.length === matchers.length : items.length >= matchers.length;
      return fits && !pair(items, traces).includes(undefined);
    },
    diff(record, traces) {
      const items = list.itemsOf(record, traces);
      const pairs = pair(items, traces);
      const taken = new Set(pairs);
      const free = items.filter((_, index) => !taken.has(index));
      const unpaired = matchers.filter((_, index) => pairs[index] === undefined);
      const differences = unpaired.slice(0, MOST_EXPLAINED).flatMap((matcher) => explain(matcher, free, items, traces));
      if (exact && items.length > matchers.length) {
        const found = `${items.length}, with ${showList(free, list.label)} left over`;
        differences.push({ path: [], expected: `exactly ${plural(matchers.length, 'item')}`, actual: items, found });
      }
      return below(key, differences);
    },
    describe: () => `${key}: ${exact ? 'exactly ' : ''}[${showList(matchers, String)}]`,
  };
}
