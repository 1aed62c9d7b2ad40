import type { LogMatcher } from '../pattern/log';
import { TraceIndex } from '../pattern/trace-index';
import type { Holdings } from '../records/holdings';
import { type Level, reaches } from '../records/levels';
import type { LogRecord } from '../records/types';
import { onFailedAttempt } from '../store/frame';

const expected = new WeakSet<LogRecord>();

/** These logs neither fail a test nor get printed. */
export function markExpected(logs: readonly LogRecord[]): void {
  const fresh = logs.filter((log) => !expected.has(log));
  for (const log of fresh) expected.add(log);
  onFailedAttempt(() => {
    for (const log of fresh) expected.delete(log);
  });
}

/** The logs of this level and above that no assertion expected and no pattern allows. */
export function unexpectedLogs(holdings: Holdings, threshold: Level, allow: readonly LogMatcher[] = []): LogRecord[] {
  const traces = new TraceIndex(holdings);
  return holdings
    .logs()
    .filter(
      (log) => reaches(log.level, threshold) && !expected.has(log) && !allow.some((each) => each.test(log, traces)),
    );
}
