import type { LogRecord, SpanRecord } from '../../records/types';
import { logsOf, spansOf } from './events';
import type { Budget } from './faults';
import { type ExportedMetric, metricsOf } from './metrics';
import type { Requests } from './schema';

/** What one document holds. A signal that it does not name is missing. */
export interface Batch {
  readonly logs?: readonly LogRecord[];
  readonly metrics?: readonly ExportedMetric[];
  readonly spans?: readonly SpanRecord[];
}

/** Throws `Malformed`. */
export function batchOf({ logs, metrics, spans }: Requests, budget: Budget): Batch {
  return {
    logs: logs && logsOf(logs, budget),
    metrics: metrics && metricsOf(metrics, budget),
    spans: spans && spansOf(spans, budget),
  };
}
