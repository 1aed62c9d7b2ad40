import type { Holdings } from '../records/holdings';
import type { Journal } from '../store/journal';

/** What a journal holds by itself: all but the metrics of this process, which only the SDK can add up. */
export function journalHoldings(journal: () => Journal): Holdings {
  return {
    dialect: 'otel',
    refusal: (signal) => journal().losses[signal],
    logs: () => journal().logs,
    spans: () => journal().spans,
    openSpans: () => [...journal().openSpans].map((read) => read()),
    surroundingSpans: () => [],
    metrics: (wanted) => journal().reported.records(wanted),
    instruments: () => journal().reported.records(),
    emissions: () => journal().emissions,
    causes: () => [],
    remarks: () => journal().remarks,
  };
}

/** The telemetry of another process. It exports each signal in its own batches, so there is no order across them. */
export function reportedHoldings(journal: Journal): Holdings {
  return {
    ...journalHoldings(() => journal),
    emissions: () => undefined,
    causes: () => [
      'the process has not exported yet: use waitFor',
      'its SDK has no OTLP/HTTP exporter for this signal',
    ],
  };
}
