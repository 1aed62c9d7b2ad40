import { OtelExpectError } from '../records/error';
import type { Level } from '../records/levels';
import { textOf } from '../records/line';
import { quote, showValue } from '../records/show';
import { nearMiss } from '../records/spelling';
import type { LogRecord } from '../records/types';
import { isPlainObject } from '../records/values';
import { byKey, encodeValue, type Field, fieldsOf } from './encode';
import { isKeyList, type Settings } from './options';

/** A line of the file or a log, ready to compare. */
export interface Entry {
  readonly level: Level | undefined;
  readonly fields: readonly Field[];
  readonly ignored: readonly string[];
  /** Equal for entries that match. */
  readonly identity: string;
}

// Two shorter keys that differ by a letter, such as `id` and `pid`, are seldom a typo.
const SHORTEST_TYPO = 5;

function withSortedKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withSortedKeys);
  if (!isPlainObject(value)) return value;
  const fields = Object.entries(value).map(([key, item]): Field => [key, withSortedKeys(item)]);
  return Object.fromEntries(fields.sort(byKey));
}

function ignoredKeys(ignore: Settings['ignore'], fields: readonly Field[], level: Level | undefined) {
  if (typeof ignore !== 'function') return ignore;
  const keys: unknown = ignore(Object.fromEntries(fields), level);
  if (isKeyList(keys)) return keys;
  throw new OtelExpectError(
    `matchGolden's ignore function returns an array of keys, empty to ignore nothing, not ${showValue(keys)}`,
  );
}

/** `typed` is false beside a truth file, whose values are compared as text. */
export function entryOf(record: LogRecord, typed: boolean, ignore: Settings['ignore']): Entry {
  const { level } = record;
  const written = fieldsOf(record, typed);
  const fields = typed ? written : written.map(([key, value]): Field => [key, textOf(withSortedKeys(value))]);
  const ignored = ignoredKeys(ignore, fields, level);
  const parts = fields
    .toSorted(byKey)
    .map(([key, value]) => JSON.stringify(key) + (ignored.includes(key) ? '' : encodeValue(value, true)));
  return { level, fields, ignored, identity: `${level} ${parts.join('\n')}` };
}

/**
 * The listed keys that no entry has. One list may serve many files, so that is no error, unless the key looks like a
 * typo of another: the test would then pass only until that value changes.
 */
export function unusedKeys(ignore: Settings['ignore'], entries: readonly Entry[]): string[] {
  if (typeof ignore === 'function' || ignore.length === 0) return [];
  const keys = new Set<string>();
  for (const { fields } of entries) for (const [key] of fields) keys.add(key);
  const unused = ignore.filter((key) => !keys.has(key));
  const checked = [...keys].filter((key) => !ignore.includes(key));
  for (const key of unused) {
    const meant = nearMiss(key, checked);
    if (meant === undefined || Math.max(key.length, meant.length) < SHORTEST_TYPO) continue;
    throw new OtelExpectError(
      `matchGolden's ignore names ${quote(key)}, which no line has; did you mean ${quote(meant)}?`,
    );
  }
  return unused;
}
