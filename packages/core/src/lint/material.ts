import { messageOf, OtelExpectError } from '../records/error';
import type { Holdings } from '../records/holdings';
import { metricNotes } from '../records/notes';
import { showList, showText } from '../records/show';
import { byLikeness, nearMiss } from '../records/spelling';
import type { MetricRecord, Signal } from '../records/types';
import { type Material, measurementsOf, say } from './rule';
import { mask } from './secrets';

/** A discarded measurement counts: it makes no series, and is just what lint is after. */
const hasRecorded = (metric: MetricRecord): boolean => metric.series.length > 0 || measurementsOf(metric).length > 0;

/** A source may have none of a signal, as a log file has no metrics. Telemetry that was lost is an error. */
export function holds(holdings: Holdings, signal: Signal): boolean {
  const refusal = holdings.refusal(signal);
  if (refusal !== undefined && !holdings.lacks?.(signal)) throw new OtelExpectError(refusal);
  return refusal === undefined;
}

/** Whether anything was emitted. Runs no callback: an observable instrument is no test's doing. */
export function hasTelemetry(holdings: Holdings): boolean {
  return (
    holdings.logs().length + holdings.spans().length + holdings.openSpans().length > 0 ||
    holdings.instruments().some(hasRecorded)
  );
}

export function gather(holdings: Holdings, signals: readonly Signal[], only: readonly string[] | undefined): Material {
  const held = signals.filter((signal) => holds(holdings, signal));
  const all = held.includes('metrics') ? holdings.metrics(only && ((name) => only.includes(name))) : [];
  for (const metric of all) {
    const { thrown } = metricNotes.of(metric);
    if (thrown === undefined) continue;
    const message = `cannot lint ${say(metric.name)}: its callback threw: ${showText(mask(messageOf(thrown.error)))}`;
    throw new OtelExpectError(message, { cause: thrown.error });
  }
  return {
    metrics: all.filter(hasRecorded),
    idle: all.filter((metric) => !hasRecorded(metric)),
    logs: held.includes('logs') ? holdings.logs() : [],
    spans: held.includes('spans') ? holdings.spans() : [],
    openSpans: held.includes('spans') ? holdings.openSpans() : [],
  };
}

/** Throws if no instrument has the name. With `typosOnly`, a name that is like none may belong to a later test. */
export function demandInstrument(holdings: Holdings, name: string, typosOnly: boolean): void {
  const names = holdings.instruments().map((metric) => metric.name);
  if (names.includes(name)) return;
  const meant = nearMiss(name, names);
  const start = `cannot lint ${say(name)}: no metric has that name`;
  if (meant !== undefined) throw new OtelExpectError(`${start}; did you mean ${say(meant)}?`);
  if (typosOnly) return;
  const others = names.length === 0 ? 'none' : showList(byLikeness(name, names), say, 400);
  throw new OtelExpectError(`${start}; there are ${others}`);
}

/** Throws unless all that was asked for is there to be linted. */
export function demandMaterial(
  holdings: Holdings,
  material: Material,
  signals: readonly Signal[],
  only: readonly string[] = [],
): void {
  const { metrics, idle, logs, spans, openSpans } = material;
  const refusals = signals.map((signal) => holdings.refusal(signal));
  if (!refusals.includes(undefined)) throw new OtelExpectError(`there is nothing to lint: ${refusals[0]}`);
  for (const metric of [...metrics, ...idle]) {
    const { unreadable, uncollected } = metricNotes.of(metric);
    // A subject that can never read observable instruments, as an isolated one, is linted without them.
    const isOwed = only.includes(metric.name) || uncollected;
    if (unreadable !== undefined && isOwed) throw new OtelExpectError(unreadable);
  }
  for (const name of only) {
    if (metrics.some((metric) => metric.name === name)) continue;
    demandInstrument(holdings, name, false);
    throw new OtelExpectError(`cannot lint ${say(name)}: it recorded nothing`);
  }
  if (metrics.length + logs.length + spans.length + openSpans.length > 0) return;
  const causes = new Set([...signals.flatMap((signal) => holdings.causes(signal)), ...holdings.remarks()]);
  const lacking = signals.length === 1 ? 'no metric with a value' : 'no telemetry';
  const lines = [`there is nothing to lint: the subject holds ${lacking}`, ...causes];
  throw new OtelExpectError(lines.join('\n  '));
}
