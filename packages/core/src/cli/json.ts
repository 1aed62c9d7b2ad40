import type { Holdings } from '../records/holdings';
import { toJson } from '../records/json';
import { escapeControls } from '../records/show';

/** A JSON array with one item a line. */
export function* jsonArray(items: readonly unknown[], before = '', after = ''): Generator<string> {
  yield `${before}[`;
  for (const [index, item] of items.entries()) {
    yield `  ${escapeControls(toJson(item))}${index < items.length - 1 ? ',' : ''}`;
  }
  yield `]${after}`;
}

/** The records of each signal that the input can hold. */
export function* jsonRecords(holdings: Holdings): Generator<string> {
  const metrics = holdings.metrics().filter(({ series }) => series.length > 0);
  const records = { logs: holdings.logs(), spans: holdings.spans(), metrics };
  const signals = (['logs', 'spans', 'metrics'] as const).filter((signal) => holdings.refusal(signal) === undefined);
  yield '{';
  for (const signal of signals) {
    yield* jsonArray(records[signal], `"${signal}": `, signal === signals.at(-1) ? '' : ',');
  }
  yield '}';
}
