import { levelOf } from '../../records/levels';
import { type LogRecord, type Provenance, SPAN_KINDS, SPAN_STATUSES, type SpanRecord } from '../../records/types';
import type { Budget } from './faults';
import type { Wire } from './schema';
import { anyValue, attributesOf, idOf, milliseconds, scopesOf, timeOf } from './values';

/** How far, in milliseconds, the stamps of one process may contradict the order in which its spans ended. */
const CLOCK_SLACK = 10;

interface Stamped<Record> {
  readonly record: Record;
  at: number;
}

/**
 * An exporter keeps the order of emission within a scope, and loses it between scopes. So timestamps, which tie and
 * jitter, decide only how the scopes interleave.
 */
function interleave<Record>(scopes: readonly Stamped<Record>[][]): Record[] {
  for (const scope of scopes) {
    let latest = 0;
    for (const item of scope) latest = item.at = Math.max(latest, item.at);
  }
  return scopes
    .flat()
    .sort((a, b) => a.at - b.at)
    .map(({ record }) => record);
}

function logOf(log: Wire<'LogRecord'>, from: Provenance, budget: Budget): LogRecord {
  budget.spendOnRecord(200);
  const severityNumber = log.severityNumber || undefined;
  const severityText = log.severityText || undefined;
  const traceId = idOf(log.traceId);
  return {
    level: levelOf(severityNumber, severityText),
    severityNumber,
    severityText,
    body: anyValue(log.body, budget) ?? undefined,
    attributes: attributesOf(log.attributes, budget),
    eventName: log.eventName || undefined,
    traceId,
    spanId: idOf(log.spanId),
    traceFlags: traceId === undefined ? undefined : (log.flags ?? 0) & 0xff,
    time: timeOf(log.timeUnixNano || log.observedTimeUnixNano),
    source: from.source,
    sourceVersion: from.sourceVersion,
    resource: from.resource,
  };
}

export function logsOf(request: Wire<'logs'>, budget: Budget): LogRecord[] {
  const scopes = Array.from(scopesOf<Wire<'LogRecord'>>(request, budget), ({ from, items }) =>
    items.map((log) => ({
      record: logOf(log, from, budget),
      at: timeOf(log.observedTimeUnixNano || log.timeUnixNano) ?? 0,
    })),
  );
  return interleave(scopes);
}

function spanOf(span: Wire<'Span'>, from: Provenance, budget: Budget): SpanRecord {
  const { startTimeUnixNano: start, endTimeUnixNano: end, events = [], links = [] } = span;
  budget.spendOnRecord(350 + 100 * (events.length + links.length));
  return {
    name: span.name ?? '',
    kind: SPAN_KINDS[(span.kind ?? 0) - 1] ?? 'internal',
    status: SPAN_STATUSES[span.status?.code ?? 0] ?? 'unset',
    statusMessage: span.status?.message || undefined,
    attributes: attributesOf(span.attributes, budget),
    events: events.map((event) => ({
      name: event.name ?? '',
      attributes: attributesOf(event.attributes, budget),
      time: timeOf(event.timeUnixNano),
    })),
    links: links.map((link) => ({
      traceId: idOf(link.traceId),
      spanId: idOf(link.spanId),
      attributes: attributesOf(link.attributes, budget),
    })),
    traceId: idOf(span.traceId),
    spanId: idOf(span.spanId),
    parentSpanId: idOf(span.parentSpanId),
    time: timeOf(start),
    duration: start && end ? milliseconds(BigInt(end) - BigInt(start)) : undefined,
    source: from.source,
    sourceVersion: from.sourceVersion,
    resource: from.resource,
  };
}

/** An exporter lists spans as they ended. Another source, such as a backend, may not, and then the stamps decide. */
function byEnds(spans: Stamped<SpanRecord>[]): Stamped<SpanRecord>[] {
  let latest = 0;
  for (const { at } of spans) {
    if (at < latest - CLOCK_SLACK) return spans.sort((a, b) => a.at - b.at);
    latest = Math.max(latest, at);
  }
  return spans;
}

export function spansOf(request: Wire<'spans'>, budget: Budget): SpanRecord[] {
  const scopes = Array.from(scopesOf<Wire<'Span'>>(request, budget), ({ from, items }) =>
    byEnds(items.map((span) => ({ record: spanOf(span, from, budget), at: timeOf(span.endTimeUnixNano) ?? 0 }))),
  );
  return interleave(scopes);
}
