import type { Holdings } from '../records/holdings';
import { plural } from '../records/show';
import type { LogRecord } from '../records/types';
import { onFailedAttempt } from '../store/frame';

/** The base's logs after the last one matched. Metrics and spans are the base's own. */
export function cursorHoldings(base: Holdings): Holdings {
  // The record, not its index: the base starts afresh with each test.
  let last: LogRecord | undefined;
  const after = <T>(list: readonly T[]): readonly T[] => (last ? list.slice(list.lastIndexOf(last as T) + 1) : list);
  const passed = () => base.logs().length - after(base.logs()).length;
  return {
    ...base,
    logs: () => after(base.logs()),
    emissions() {
      const all = base.emissions();
      return all && after(all);
    },
    causes: (signal) => (signal === 'logs' && passed() > 0 ? [] : base.causes(signal)),
    remarks: () => [
      ...(passed() > 0 ? [`this cursor has moved past ${plural(passed(), 'log')}`] : []),
      ...base.remarks(),
    ],
    matched(logs) {
      const before = last;
      const matched = new Set(logs);
      last = base.logs().findLast((log) => matched.has(log)) ?? last;
      onFailedAttempt(() => {
        last = before;
      });
    },
  };
}
