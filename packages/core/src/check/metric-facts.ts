import type { Fact, SeriesMatcher } from '../pattern/metric';
import type { TraceIndex } from '../pattern/trace-index';
import { OtelExpectError } from '../records/error';
import { metricNotes } from '../records/notes';
import { addNumeric, addSeries } from '../records/series';
import { quote, showAttributes, showList } from '../records/show';
import type { MetricRecord, Numeric, Series } from '../records/types';
import { type Terms, withoutRounding } from './rounding';

/** The series that a pattern selects in one metric. */
export interface Selection {
  readonly metric: MetricRecord;
  readonly selector: SeriesMatcher['selector'];
  readonly series: readonly Series[];
  readonly traces: TraceIndex;
}

/** Assumed where the measurements behind a sum are not known. It forgives about twelve digits. */
const UNKNOWN_TERMS = 4096;

function refuse({ metric }: Selection, problem: string): never {
  throw new OtelExpectError(`${quote(metric.name)} ${problem}`);
}

function rawValues({ metric, selector, traces }: Selection): number[] | undefined {
  const kept = metricNotes
    .of(metric)
    .measurements?.()
    .filter((each) => !each.discarded && selector.test(each, traces));
  return kept?.map(({ value }) => value as number);
}

function termsOf(selection: Selection, series: readonly Series[], isTotal: boolean): Terms {
  const values = rawValues(selection) ?? [];
  const parts = [
    ...values,
    ...(values.length === 0 || isTotal ? series.map(({ value, sum }) => Number(value ?? sum)) : []),
  ];
  return {
    count: values.length === 0 || isTotal ? Math.max(values.length, UNKNOWN_TERMS) : values.length,
    magnitude: parts.reduce((magnitude, part) => magnitude + Math.abs(part), 0),
  };
}

function sumOf(selection: Selection, { key, pattern }: Fact, series: readonly Series[]): Numeric {
  const sum = series.reduce<Numeric>(
    (total, each) => addNumeric(total, (key === 'sum' ? each.sum : each.value) ?? 0),
    0,
  );
  return withoutRounding(sum, pattern, () => termsOf(selection, series, key === 'total'));
}

function onlySeries(selection: Selection, key: string): Series | undefined {
  const { series } = selection;
  if (series.length <= 1) return series[0];
  const list = showList(series, ({ attributes }) => `{${showAttributes(attributes, 80)}}`, 600);
  return refuse(selection, `has ${series.length} series, so ${key} is ambiguous; select one with attributes: ${list}`);
}

function distributionFact(selection: Selection, key: 'count' | 'min' | 'max' | 'boundaries' | 'buckets'): unknown {
  const { metric, series } = selection;
  if (series.length === 0) {
    const { boundaries } = metricNotes.of(metric);
    return { count: 0, boundaries, buckets: boundaries && [0, ...boundaries].map(() => 0) }[key as string];
  }
  const merged = series.reduce(addSeries);
  if (merged[key] !== undefined || (merged.count === 0 && (key === 'min' || key === 'max'))) return merged[key];
  return refuse(selection, `does not tell its ${key}${series.some((each) => each[key]) ? ' across these series' : ''}`);
}

/** What the selected series have for one key of a pattern. Throws where the metric cannot tell. */
export function readFact(selection: Selection, fact: Fact): unknown {
  const { metric, selector, series, traces } = selection;
  switch (fact.key) {
    case 'value':
      return metric.kind === 'gauge' ? onlySeries(selection, 'value')?.value : sumOf(selection, fact, series);
    case 'total': {
      const totals = metricNotes.of(metric).totals?.();
      return sumOf(selection, fact, totals?.filter((each) => selector.test(each, traces)) ?? series);
    }
    case 'sum':
      return series.some(({ sum }) => sum === undefined)
        ? refuse(selection, 'does not tell its sum')
        : sumOf(selection, fact, series);
    case 'values':
      return (
        rawValues(selection) ?? refuse(selection, 'has no values: only a synchronous instrument of this process does')
      );
    case 'quantiles':
      return Object.fromEntries(
        onlySeries(selection, 'quantiles')?.quantiles?.map(({ quantile, value }) => [quantile, value]) ?? [],
      );
    default:
      if (typeof fact.pattern !== 'string') return distributionFact(selection, fact.key);
      return series.some(({ count = 0, buckets }) => count > 0 || buckets?.some(Boolean)) ? 'filled' : 'empty';
  }
}
