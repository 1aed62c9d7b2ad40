import { LIMITS } from '../records/limits';
import { clip, escapeControls, plural, showKey } from '../records/show';
import type { Hunk } from './align';
import { encodeValue, lineOf } from './encode';
import type { Entry } from './entries';

export interface Difference {
  readonly hunks: readonly Hunk[];
  readonly want: readonly Entry[];
  readonly got: readonly Entry[];
  /** Of the wanted lines, in the file. */
  readonly lineNumbers: readonly number[];
  /** In any order, a line has no neighbours to show. */
  readonly ordered: boolean;
}

const WIDTH = 200;
const MAX_ROWS = 40;

/** A row of the diff, and whether it is one of the differing lines. */
type Row = readonly [text: string, differs: boolean];

const showEntry = ({ level, fields }: Entry): string => lineOf(level, fields);

/** For two lines too long to show: the first field that differs, around its first differing character. */
function pinpoint(want: Entry, got: Entry): string | undefined {
  const sides = [want, got].map(({ fields, ignored }) => {
    const textOf = (key: string, value: unknown) => (ignored.includes(key) ? 'any value' : encodeValue(value, true));
    return new Map(fields.map(([key, value]) => [key, textOf(key, value)]));
  });
  const key = sides.flatMap((side) => [...side.keys()]).find((name) => sides[0]?.get(name) !== sides[1]?.get(name));
  if (key === undefined) return undefined;
  const [a = '', b = ''] = sides.map((side) => side.get(key) ?? 'no such key');
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const from = Math.max(0, same - 20);
  const excerpt = (text: string) => `${from > 0 ? '…' : ''}${escapeControls(clip(text.slice(from), 60))}`;
  return `${showKey(key)}: want ${excerpt(a)}, got ${excerpt(b)}`;
}

/** Lazy, so that only the lines that fit are worded. A missing line is followed by the log that took its place. */
function* rowsOf({ hunks, want, got, lineNumbers, ordered }: Difference): Generator<Row> {
  const width = String(lineNumbers.at(-1) ?? '').length;
  const row = (sign: string, line: string, number: number | string = ''): Row => [
    `${sign} ${String(number).padStart(width)}${width > 0 ? ' ' : ''}${clip(line, WIDTH)}`,
    sign !== ' ',
  ];
  let shown = 0;
  function* context(index: number): Generator<Row> {
    const entry = want[index];
    if (!ordered || entry === undefined || index < shown) return;
    if (index > shown && shown > 0) yield ['  …', false];
    shown = index + 1;
    yield row(' ', showEntry(entry), lineNumbers[index]);
  }
  for (const { missing, unexpected, end } of hunks) {
    yield* context(end - missing.length - 1);
    for (let step = 0; step < Math.max(missing.length, unexpected.length); step++) {
      const index = missing[step] ?? -1;
      const [wanted, found] = [want[index], got[unexpected[step] ?? -1]];
      const [before = '', after = ''] = [wanted, found].map((entry) => entry && showEntry(entry));
      if (wanted) yield row('-', before, lineNumbers[index]);
      if (found) yield row('+', after);
      const detail = wanted && found && Math.max(before.length, after.length) > WIDTH && pinpoint(wanted, found);
      if (detail) yield row(' ', `  ${detail}`);
    }
    shown = end;
    yield* context(end);
  }
}

/** `headline`, as much of the diff as fits in a message, and `remarks`. */
export function reportDifference(headline: string, difference: Difference, remarks: readonly string[]): string {
  const count = (side: 'missing' | 'unexpected') => difference.hunks.reduce((sum, hunk) => sum + hunk[side].length, 0);
  const [missing, unexpected] = [count('missing'), count('unexpected')];
  const head = [headline, `  -want +got: ${plural(missing, 'line')} missing, ${unexpected} unexpected`, ''];
  const foot = ['', ...remarks.map((remark) => `  ${remark}`)];
  // The margin is for the count of what is left out, and for what the assertion adds.
  let room = LIMITS.messageBytes - 400 - Buffer.byteLength([...head, ...foot].join('\n'));
  let left = missing + unexpected;
  const rows: string[] = [];
  for (const [text, differs] of rowsOf(difference)) {
    room -= Buffer.byteLength(text) + 3;
    if (room < 0 || rows.length === MAX_ROWS) break;
    rows.push(`  ${text}`);
    if (differs) left--;
  }
  if (left > 0) rows.push(`  … ${plural(left, 'more differing line')}`);
  return [...head, ...rows, ...foot].join('\n');
}
