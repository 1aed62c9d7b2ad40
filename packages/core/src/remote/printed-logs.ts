import { LineSplitter } from '../read/lines';
import { readLogLine } from '../read/logs';
import { messageOf } from '../records/error';
import type { Journal } from '../store/journal';
import { store } from '../store/store';

/** Reads a child's output as its logs. `name` is the stream's, for the error after a line that is past a limit. */
export function printedLogs(name: string, own: Journal): { push(chunk: string): void; end(): void } {
  const guarded = (read: () => void): void => {
    try {
      read();
    } catch (error) {
      const reason = `a log on the ${name} was lost: ${messageOf(error)}`;
      own.losses.logs ??= reason;
      store.lose('logs', reason);
      store.notify();
    }
  };
  const lines = new LineSplitter((line) =>
    guarded(() => {
      const log = readLogLine(line);
      if (log) store.report({ logs: [log] }, own);
    }),
  );
  return { push: (chunk) => guarded(() => lines.push(chunk)), end: () => guarded(() => lines.end()) };
}
