import { attributesKey } from '../../records/series';
import { quote } from '../../records/show';
import type { MetricKind, MetricRecord, Numeric, Series } from '../../records/types';
import { type Budget, Malformed } from './faults';
import type { Wire } from './schema';
import { attributesOf, scopesOf } from './values';

const [DELTA, CUMULATIVE] = [1, 2];
const NO_RECORDED_VALUE = 1;

/** One data point. Times are nanoseconds, and 0 where unknown. */
export interface Point {
  readonly series: Series;
  readonly start: Numeric;
  readonly time: Numeric;
}

/** One metric of one export, before it is set against the earlier exports. */
export interface ExportedMetric {
  readonly instrument: Omit<MetricRecord, 'series'>;
  /** Sets apart the writers that a record cannot tell apart, such as scopes that differ only in attributes. */
  readonly writer: string;
  /** A gauge's and a summary's points replace each other. */
  readonly temporality: 'delta' | 'cumulative' | 'latest';
  readonly points: readonly Point[];
}

type AnyPoint = Wire<'NumberPoint'> & Wire<'HistogramPoint'> & Wire<'SummaryPoint'>;
type Data = { readonly dataPoints?: readonly AnyPoint[]; readonly aggregationTemporality?: number };
type Measures = { -readonly [Key in Exclude<keyof Series, 'attributes'>]?: Series[Key] };

function dataOf(metric: Wire<'Metric'>): [MetricKind, Data] {
  if (metric.sum) return [metric.sum.isMonotonic ? 'counter' : 'upDownCounter', metric.sum];
  if (metric.gauge) return ['gauge', metric.gauge];
  if (metric.summary) return ['summary', metric.summary];
  const histogram = metric.histogram ?? metric.exponentialHistogram;
  if (histogram) return ['histogram', histogram];
  throw new Malformed('it has no sum, gauge, histogram, exponentialHistogram or summary');
}

function temporalityOf(kind: MetricKind, data: Data): ExportedMetric['temporality'] {
  if (kind === 'gauge' || kind === 'summary') return 'latest';
  if (data.aggregationTemporality === DELTA) return 'delta';
  if (data.aggregationTemporality === CUMULATIVE || !data.dataPoints?.length) return 'cumulative';
  throw new Malformed('its aggregationTemporality is neither 1 (delta) nor 2 (cumulative)');
}

function measuresOf(kind: MetricKind, point: AnyPoint): Measures {
  const { count = 0, sum, min, max, bucketCounts = [], explicitBounds = [], quantileValues = [] } = point;
  if (kind === 'summary') {
    return {
      count,
      sum: sum ?? 0,
      quantiles: quantileValues.map(({ quantile = 0, value = 0 }) => ({ quantile, value })),
    };
  }
  // JavaScript's JSON exporter writes NaN and the infinities as null, which leaves the point with no value.
  if (kind !== 'histogram') return { value: point.asInt ?? point.asDouble ?? Number.NaN };
  const measures: Measures = { count };
  if (sum !== undefined) measures.sum = sum;
  if (min !== undefined && count > 0) measures.min = min;
  if (max !== undefined && count > 0) measures.max = max;
  if (bucketCounts.length === 0) return measures;
  if (bucketCounts.length !== explicitBounds.length + 1) {
    throw new Malformed(`${bucketCounts.length} bucketCounts do not fit ${explicitBounds.length} explicitBounds`);
  }
  return { ...measures, boundaries: explicitBounds, buckets: bucketCounts };
}

function pointsOf(kind: MetricKind, data: Data, budget: Budget): Point[] {
  const recorded = (data.dataPoints ?? []).filter(({ flags = 0 }) => (flags & NO_RECORDED_VALUE) === 0);
  return recorded.map((point) => {
    budget.spendOnRecord(300 + 16 * (point.bucketCounts?.length ?? 0));
    return {
      series: { attributes: attributesOf(point.attributes, budget), ...measuresOf(kind, point) },
      start: point.startTimeUnixNano ?? 0,
      time: point.timeUnixNano ?? 0,
    };
  });
}

/** Throws `Malformed`. */
export function metricsOf(request: Wire<'metrics'>, budget: Budget): ExportedMetric[] {
  const metrics: ExportedMetric[] = [];
  for (const { from, scopeAttributes, items } of scopesOf<Wire<'Metric'>>(request, budget)) {
    const scope = attributesKey(scopeAttributes);
    for (const metric of items) {
      const { name = '', unit = '', description = '' } = metric;
      budget.spend(600 + scope.length);
      try {
        const [kind, data] = dataOf(metric);
        metrics.push({
          instrument: { name, kind, unit, description, ...from },
          writer: metric.exponentialHistogram ? `exponential ${scope}` : scope,
          temporality: temporalityOf(kind, data),
          points: pointsOf(kind, data, budget),
        });
      } catch (error) {
        throw Malformed.within(error, `metric ${quote(name)}`);
      }
    }
  }
  return metrics;
}
