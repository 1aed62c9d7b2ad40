import type { Holdings } from '../records/holdings';
import { metricNotes } from '../records/notes';
import { isLog } from '../records/types';
import { showEmission, showMetric, showSeries } from './lines';
import { excerpt, indent, type Listing } from './render';
import { remarksOf } from './roll';

const MOST_LINES = 1000;

/** Everything in its order, then the metrics whose single measurements are not known. Runs no callback. */
function timeline(holdings: Holdings): Listing {
  const emissions = holdings.emissions() ?? [...holdings.logs(), ...holdings.spans()];
  const summed = holdings
    .instruments()
    .filter((metric) => !holdings.emissions() || !metricNotes.of(metric).measurements);
  const series = summed.flatMap((metric) => metric.series.map((each) => ({ metric, each })));
  const errors = emissions.flatMap((each, index) =>
    isLog(each) && (each.level === 'error' || each.level === 'fatal') ? index : [],
  );
  return {
    count: emissions.length + series.length,
    focus: errors.slice(0, 5),
    line(index) {
      const emission = emissions[index];
      if (emission) return showEmission(emission);
      const { metric, each } = series[index - emissions.length] as (typeof series)[number];
      return `${showMetric(metric)} ${showSeries(each)}`;
    },
  };
}

/** What `String(subject)` gives. */
export function showTimeline(holdings: Holdings): string {
  const lines = [...excerpt(timeline(holdings), Number.POSITIVE_INFINITY, MOST_LINES), ...remarksOf(holdings)];
  return lines.length === 0 ? '(no telemetry)' : lines.join('\n');
}

/** Printed beside a failure, unless there is nothing to show. */
export function reportTimeline(holdings: Holdings, of: string): string | undefined {
  const listing = timeline(holdings);
  const remarks = remarksOf(holdings);
  if (listing.count === 0 && remarks.length === 0) return undefined;
  return [`otel-expect: timeline of ${of}`, ...indent([...excerpt(listing, 3000, 50), ...remarks])].join('\n');
}
