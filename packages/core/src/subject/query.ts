import type { LogMatcher } from '../pattern/log';
import { OtelExpectError } from '../records/error';
import { demand, type Holdings } from '../records/holdings';
import { metricNotes } from '../records/notes';
import type { MetricRecord } from '../records/types';

/** Throws unless the subject holds all that these log patterns ask about. */
export function demandLogs(holdings: Holdings, matchers: readonly LogMatcher[]): void {
  demand(holdings, 'logs');
  if (matchers.some(({ keys }) => keys.includes('span')) && holdings.surroundingSpans().length === 0)
    demand(holdings, 'spans');
}

/** The metrics that have a series. One that cannot be read is an error if it was asked for by name, or if its callback threw. */
export function recordedMetrics(holdings: Holdings, wanted: ((name: string) => boolean) | undefined): MetricRecord[] {
  demand(holdings, 'metrics');
  return holdings.metrics(wanted).filter((metric) => {
    const { unreadable, thrown } = metricNotes.of(metric);
    if (unreadable !== undefined && (wanted || thrown))
      throw new OtelExpectError(unreadable, thrown && { cause: thrown.error });
    return unreadable === undefined && metric.series.length > 0;
  });
}
