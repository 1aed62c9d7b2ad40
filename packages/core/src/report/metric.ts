import type { MetricTrial, MetricVerdict } from '../check/metric';
import { describeMetric, type MetricMatcher } from '../pattern/metric';
import type { Holdings } from '../records/holdings';
import { metricNotes, notes } from '../records/notes';
import { hasOverflowed } from '../records/series';
import { plural, quote, showKey } from '../records/show';
import { byLikeness } from '../records/spelling';
import type { MetricRecord } from '../records/types';
import { showDifferences } from './difference';
import { showMeasurement, showMetric, showSeries } from './lines';
import { indent, type Listing, listingOf, render, type Section } from './render';
import { nothingCaptured, remarksOf } from './roll';

/** One pattern and how it fared. */
export interface MetricResult {
  readonly matcher: MetricMatcher;
  readonly verdict: MetricVerdict;
}

function showInstrument(metric: MetricRecord): string {
  const { unit, source } = metric;
  const details = [unit && `unit ${quote(unit, 40)}`, source && `from ${showKey(source)}`].filter(Boolean);
  return `${showMetric(metric)}${details.length > 0 ? ` (${details.join(', ')})` : ''}`;
}

/** Measurements that explain a surprising number: those that the SDK dropped, and those left over from another test. */
function oddMeasurements(metric: MetricRecord): Section {
  const all = metricNotes.of(metric).measurements?.() ?? [];
  const odd = all.filter(
    (each) => each.discarded !== undefined || Number.isNaN(each.value) || notes.of(each).origin !== undefined,
  );
  return [
    ...odd.slice(0, 3).map((each) => `note: ${showMeasurement(each)}`),
    ...(hasOverflowed(metric)
      ? ['note: past its cardinality limit the SDK dropped attributes, and put those series in one']
      : []),
  ];
}

function seriesListing({ metric, selected }: MetricTrial): Listing {
  const chosen = new Set(selected.length < metric.series.length ? selected : []);
  const focus = [...chosen].slice(0, 10).map((series) => metric.series.indexOf(series));
  return listingOf(
    metric.series,
    (series) => `${showSeries(series)}${chosen.has(series) ? '  ← selected' : ''}`,
    focus,
  );
}

function unknownName(holdings: Holdings, { typedName }: MetricMatcher): Section {
  const all = holdings.instruments();
  if (all.length === 0) return nothingCaptured(holdings, 'metrics');
  const names = byLikeness(
    typedName ?? '',
    all.map(({ name }) => name),
  ).slice(0, 5);
  const nearest = names.map((name) => showMetric(all.find((metric) => metric.name === name) as MetricRecord));
  const doubt = holdings.unseenInstruments?.();
  return [
    `no instrument has that name. The nearest of ${all.length}:`,
    ...indent(nearest),
    ...(doubt ? [`note: ${doubt}`] : []),
  ];
}

function findings(holdings: Holdings, { matcher, verdict: { trial, pass } }: MetricResult): Section {
  if (trial === undefined) return unknownName(holdings, matcher);
  const { metric, differences } = trial;
  const title = pass ? `but found ${showInstrument(metric)}` : `${showInstrument(metric)}:`;
  return [title, ...indent(showDifferences(differences)), ...oddMeasurements(metric)];
}

/** A passing verdict here means `.not`. */
export function reportMetric(holdings: Holdings, result: MetricResult): string {
  const { pass, trial } = result.verdict;
  const headline = [`expected ${pass ? 'no' : 'a'} metric matching`, `    ${describeMetric(result.matcher)}`];
  return render(headline, [findings(holdings, result), remarksOf(holdings)], trial && seriesListing(trial));
}

/** Every miss of `metrics(...)` at once. */
export function reportMetrics(holdings: Holdings, results: readonly MetricResult[]): string {
  const misses = results.filter(({ verdict }) => !verdict.pass);
  // The shorter each is, the more of them fit.
  const room = misses.length > 6 ? 2 : 8;
  const sections = misses.slice(0, 40).map((miss) => {
    const series = miss.verdict.trial?.metric.series.slice(0, 3).map((each) => `  has ${showSeries(each)}`) ?? [];
    return [`${describeMetric(miss.matcher)}`, ...indent([...findings(holdings, miss), ...series].slice(0, room))];
  });
  return render(
    [`expected ${plural(results.length, 'metric')}, but ${misses.length} did not match`],
    [...sections, remarksOf(holdings)],
  );
}
