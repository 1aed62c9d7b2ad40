import type { TraceIndex } from '../pattern/trace-index';

/** A compiled pattern, as far as a check needs one. */
export interface Step<R> {
  test(record: R, traces: TraceIndex): boolean;
}

/** The index of the first match at or after `from`, or -1. */
export function indexOfMatch<R>(records: readonly R[], step: Step<R>, traces: TraceIndex, from = 0): number {
  for (let index = from; index < records.length; index++) if (step.test(records[index] as R, traces)) return index;
  return -1;
}

/** The indexes of all matches. */
export function indexesOfMatches<R>(records: readonly R[], step: Step<R>, traces: TraceIndex): number[] {
  const found: number[] = [];
  for (let at = indexOfMatch(records, step, traces); at >= 0; at = indexOfMatch(records, step, traces, at + 1))
    found.push(at);
  return found;
}
