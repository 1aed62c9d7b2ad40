import { OtelExpectError } from './error';
import type { Emission, LogRecord, MetricRecord, Signal, SpanRecord } from './types';

/** Chooses metrics by name, so that a read touches no other instrument and runs no other callback. */
export type NameFilter = (name: string) => boolean;

/** What a subject holds. Checks, reports, golden files and lint see a subject through this alone. */
export interface Holdings {
  /** Prometheus metrics follow other naming rules than OpenTelemetry's. */
  readonly dialect: 'otel' | 'prometheus';
  /** Why the subject cannot answer for this signal, if it cannot. The readers below never check it. */
  refusal(signal: Signal): string | undefined;
  /** Whether the refusal only means that the source has none of the signal, and not that some of it was lost. */
  lacks?(signal: Signal): boolean;
  logs(): readonly LogRecord[];
  /** Ended spans, in the order of their ends. */
  spans(): readonly SpanRecord[];
  /** Spans that started and have not ended, as they are now. */
  openSpans(): readonly SpanRecord[];
  /** Spans outside the subject that one of its records may refer to. */
  surroundingSpans(): readonly SpanRecord[];
  /** Runs observable callbacks. An instrument that recorded nothing is listed too, with no series. */
  metrics(wanted?: NameFilter): readonly MetricRecord[];
  /** Like `metrics`, but runs no callback, so an in-process observable instrument has no series. */
  instruments(): readonly MetricRecord[];
  /** Logs, measurements and span ends in one order, where the subject knows it. */
  emissions(): readonly Emission[] | undefined;
  /** The likely causes, for a failure that finds the signal empty. */
  causes(signal: Signal): readonly string[];
  /** Trouble that every failure should mention, such as a request that the receiver refused. */
  remarks(): readonly string[];
  /** Why the service may have instruments that the subject has never heard of. */
  unseenInstruments?(): string | undefined;
  /** Called after a positive assertion has passed on these logs. */
  matched?(logs: readonly LogRecord[]): void;
}

/** Records by signal. A signal that is left out is one that the source cannot hold. */
export interface Records {
  readonly logs?: readonly LogRecord[];
  readonly metrics?: readonly MetricRecord[];
  readonly spans?: readonly SpanRecord[];
}

/** Holdings over plain arrays, which may still grow. `what` names the source in errors: "a log file". */
export function holdingsOf(what: string, records: Records, dialect: Holdings['dialect'] = 'otel'): Holdings {
  const metrics = (wanted?: NameFilter) => records.metrics?.filter(({ name }) => wanted?.(name) ?? true) ?? [];
  return {
    dialect,
    refusal: (signal) => (records[signal] === undefined ? `${what} cannot hold ${signal}` : undefined),
    lacks: (signal) => records[signal] === undefined,
    logs: () => records.logs ?? [],
    spans: () => records.spans ?? [],
    openSpans: () => [],
    surroundingSpans: () => [],
    metrics,
    instruments: () => metrics(),
    emissions: () => undefined,
    causes: () => [],
    remarks: () => [],
  };
}

/** Throws unless the subject can answer for the signal. */
export function demand(holdings: Holdings, signal: Signal): void {
  const refusal = holdings.refusal(signal);
  if (refusal !== undefined) throw new OtelExpectError(refusal);
}
