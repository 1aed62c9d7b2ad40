import { below, costOf, type Difference } from '../pattern/matcher';
import { allFacts, describeSeries, type MetricMatcher, misfit, type SeriesMatcher, showKind } from '../pattern/metric';
import { findNearest } from '../pattern/nearest';
import { pairOff } from '../pattern/pairing';
import type { TraceIndex } from '../pattern/trace-index';
import { OtelExpectError } from '../records/error';
import { metricNotes } from '../records/notes';
import { quote, showAttributes } from '../records/show';
import type { MetricRecord, Series } from '../records/types';
import { readFact, type Selection } from './metric-facts';

/** How one instrument fared against a pattern. It matches if there are no differences. */
export interface MetricTrial {
  readonly metric: MetricRecord;
  readonly selected: readonly Series[];
  readonly differences: readonly Difference[];
}

export interface MetricVerdict {
  readonly pass: boolean;
  /** The instrument that matched, else the nearest one of that name. */
  readonly trial: MetricTrial | undefined;
}

const MOST_EXPLAINED = 5;

function factDifferences(selection: Selection, { facts }: SeriesMatcher): Difference[] {
  return facts.flatMap((fact) => below(fact.key, fact.matcher.diff(readFact(selection, fact))));
}

function seriesListDifferences(selection: Selection, list: readonly SeriesMatcher[]): Difference[] {
  const { series, traces } = selection;
  const diff = (matcher: SeriesMatcher, one: Series): Difference[] => [
    ...matcher.selector.diff(one, traces).map((each) => ({ ...each, weight: 2 })),
    ...factDifferences({ ...selection, selector: matcher.selector, series: [one] }, matcher),
  ];
  const pairs = pairOff(
    list,
    series,
    (matcher, one) => matcher.selector.test(one, traces) && diff(matcher, one).length === 0,
  );
  const taken = new Set(pairs);
  const free = series.filter((_, index) => !taken.has(index));
  const unpaired = list.filter((_, index) => pairs[index] === undefined).slice(0, MOST_EXPLAINED);
  const differences = unpaired.flatMap((matcher): Difference[] => {
    const tried = free.map((one) => below({ label: showAttributes(one.attributes, 80) }, diff(matcher, one)));
    const none = { path: [], expected: `one matching ${describeSeries(matcher)}`, actual: series, found: 'none left' };
    return tried.sort((a, b) => costOf(a) - costOf(b))[0] ?? [none];
  });
  if (series.length > list.length) differences.push({ path: [], expected: `${list.length}`, actual: series.length });
  return differences;
}

function nothingSelected({ metric, selector, traces }: Selection): Difference[] {
  const nearest = findNearest(selector, metric.series, traces);
  return [
    ...(nearest?.differences ?? [
      { path: ['series'], expected: 'at least one', actual: undefined, found: 'none: nothing was recorded' },
    ]),
  ];
}

function selectionDifferences(selection: Selection, matcher: MetricMatcher): Difference[] {
  const { series, facts, asksForNothing } = matcher;
  // Read first, so that a key which the metric cannot answer is refused whatever was selected.
  const differences = factDifferences(selection, matcher);
  const mayBeEmpty = asksForNothing || facts.some(({ key }) => key === 'total');
  if (selection.series.length === 0 && !mayBeEmpty) return nothingSelected(selection);
  if (series === undefined) return differences;
  const ofSeries = 'test' in series ? series.diff(selection.series.length) : seriesListDifferences(selection, series);
  return [...below('series', ofSeries), ...differences];
}

function tryMetric(metric: MetricRecord, matcher: MetricMatcher, traces: TraceIndex): MetricTrial {
  const { selector, instrument, kinds } = matcher;
  const selected = metric.series.filter((series) => selector.test(series, traces));
  if (!kinds.includes(metric.kind)) {
    const differences = [
      { path: ['kind'], expected: showKind(kinds[0]), actual: metric.kind, found: showKind(metric.kind), weight: 10 },
    ];
    return { metric, selected, differences };
  }
  // An instrument that is not the one meant is asked nothing more: its refusal would hide the one that is.
  const differences = instrument.diff(metric, traces).map((each) => ({ ...each, weight: 5 }));
  if (differences.length > 0) return { metric, selected, differences };
  const { unreadable, thrown } = metricNotes.of(metric);
  if (unreadable !== undefined) throw new OtelExpectError(unreadable, thrown && { cause: thrown.error });
  return {
    metric,
    selected,
    differences: selectionDifferences({ metric, selector, series: selected, traces }, matcher),
  };
}

/** `namesakes` are the metrics whose name fits the pattern. One of them must match by itself. */
export function checkMetric(
  namesakes: readonly MetricRecord[],
  matcher: MetricMatcher,
  traces: TraceIndex,
): MetricVerdict {
  const [first] = namesakes;
  if (first && matcher.kind === undefined && !namesakes.some(({ kind }) => matcher.kinds.includes(kind))) {
    throw misfit(first.kind, allFacts(matcher), `${quote(first.name)} is ${showKind(first.kind)}, which`);
  }
  let nearest: MetricTrial | undefined;
  let refusal: unknown;
  for (const metric of namesakes) {
    try {
      const trial = tryMetric(metric, matcher, traces);
      if (trial.differences.length === 0) return { pass: true, trial };
      const cost = (each: MetricTrial) => costOf(each.differences) + (each.metric.series.length === 0 ? 3 : 0);
      if (nearest === undefined || cost(trial) < cost(nearest)) nearest = trial;
    } catch (error) {
      // Another instrument may still match by itself.
      refusal ??= error;
    }
  }
  if (refusal) throw refusal;
  return { pass: false, trial: nearest };
}
