import { createLogExporter, createMetricExporter, createSpanExporter, type OnLoss } from '../capture/exporters';
import type { LogExporter, MetricExporter, SpanExporter } from '../capture/sdk-types';
import type { Emission, MetricRecord, Signal } from '../records/types';
import { Journal } from '../store/journal';
import { store } from '../store/store';
import { weigh } from '../store/weight';
import { journalHoldings } from '../subject/reported';
import { subjectMakers, subjectOf, type Telemetry } from '../subject/telemetry';

/** Exporters for providers that you wire yourself, and the subject that they fill. */
export interface InMemoryExporters {
  readonly logExporter: LogExporter;
  readonly metricExporter: MetricExporter;
  readonly spanExporter: SpanExporter;
  /** Its metrics are as of the last export. Its records outlive the providers' shutdown. */
  readonly telemetry: Telemetry;
}

const NOT_EXPORTED = 'no metrics have been exported yet: record one, then `await provider.forceFlush()`';

/**
 * Standard exporters for your own providers, of either SDK generation. They touch no global.
 *
 * @example
 * const { spanExporter, telemetry } = inMemoryExporters();
 * const provider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(spanExporter)] });
 */
export function inMemoryExporters(): InMemoryExporters {
  const journal = new Journal();
  let exported: readonly MetricRecord[] | undefined;
  const keep = (emission: Emission): void => {
    journal.add(emission, weigh(emission));
    store.notify();
  };
  const keepMetrics = (metrics: readonly MetricRecord[]): void => {
    exported = metrics;
    store.notify();
  };
  const lose: OnLoss = (signal, reason) => {
    journal.losses[signal] ??= reason;
  };
  const lacks = (signal: Signal): boolean => signal === 'metrics' && !exported && !journal.losses.metrics;
  const base = journalHoldings(() => journal);
  return {
    logExporter: createLogExporter(keep, lose),
    metricExporter: createMetricExporter(keepMetrics, lose),
    spanExporter: createSpanExporter(keep, lose),
    telemetry: subjectOf({
      ...base,
      refusal: (signal) => (lacks(signal) ? NOT_EXPORTED : base.refusal(signal)),
      lacks,
      metrics: (wanted) => exported?.filter(({ name }) => wanted?.(name) ?? true) ?? [],
      instruments: () => exported ?? [],
      emissions: () => undefined,
      causes: () => [
        'the exporter is in no provider',
        'a batch processor has not exported yet: `await provider.forceFlush()`',
      ],
    }),
  };
}

subjectMakers.add(inMemoryExporters);
