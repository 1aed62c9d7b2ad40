import { checkMetric } from '../check/metric';
import { refuseMistypedKey, refuseMistypedName, refuseOverflowed } from '../check/metric-absence';
import { match } from '../pattern/match';
import { builtMetric, compileMetric, METRIC_KINDS, type MetricMatcher } from '../pattern/metric';
import { TraceIndex } from '../pattern/trace-index';
import { isFields } from '../pattern/value';
import { OtelExpectError } from '../records/error';
import { demand, type Holdings } from '../records/holdings';
import type { MetricKind, MetricRecord } from '../records/types';
import { type MetricResult, reportMetric, reportMetrics } from '../report/metric';
import { type Assertion, type Call, type Prepared, refuseEmptyList, refuseNegatedList } from './assertion';
import { isMetricRecord } from './subject';

/** Throws where a pattern that claims an absence is likely to pass for the wrong reason. */
export function refuseDoubtfulAbsence(
  holdings: Holdings,
  matcher: MetricMatcher,
  namesakes: readonly MetricRecord[],
  negated: boolean,
): void {
  if (negated) refuseMistypedName(matcher, namesakes, () => holdings.instruments());
  if (negated || matcher.asksForNothing) {
    refuseMistypedKey(matcher, namesakes);
    refuseOverflowed(matcher, namesakes, new TraceIndex(holdings));
  }
  const doubt = negated && namesakes.length === 0 ? holdings.unseenInstruments?.() : undefined;
  if (doubt !== undefined) throw new OtelExpectError(`no instrument matches ${matcher.name}, but ${doubt}`);
}

function resultOf(holdings: Holdings, matcher: MetricMatcher, negated: boolean): MetricResult {
  demand(holdings, 'metrics');
  const namesakes = holdings.metrics(matcher.name.test);
  refuseDoubtfulAbsence(holdings, matcher, namesakes, negated);
  return { matcher, verdict: checkMetric(namesakes, matcher, new TraceIndex(holdings)) };
}

function prepare(matchers: readonly MetricMatcher[], negated: boolean): Prepared {
  return {
    evaluate(holdings) {
      const results = matchers.map((matcher) => resultOf(holdings, matcher, negated));
      const [first] = results as [MetricResult];
      return {
        pass: results.every(({ verdict }) => verdict.pass),
        explain: () => (results.length === 1 ? reportMetric(holdings, first) : reportMetrics(holdings, results)),
      };
    },
  };
}

function single(kind: MetricKind | undefined, { args, negated, subject }: Call): Prepared {
  // One metric needs no name.
  const [first] = args;
  const isNameless = isMetricRecord(subject) && (args.length === 0 || isFields(first) || typeof first === 'number');
  return prepare([compileMetric(kind, isNameless ? [match.exactly(subject.name), ...args] : args)], negated);
}

export const metricAssertions: readonly Assertion[] = [
  { name: 'metric', matcher: 'toHaveMetric', prepare: (call) => single(undefined, call) },
  ...METRIC_KINDS.map((kind) => ({
    name: `metric.${kind}`,
    matcher: `toHave${kind.replace(/^./, (first) => first.toUpperCase())}`,
    prepare: (call: Call) => single(kind, call),
  })),
  {
    name: 'metrics',
    matcher: 'toHaveMetrics',
    prepare(call) {
      refuseEmptyList('metrics', call.args);
      refuseNegatedList('metrics', call, 'metric');
      return prepare(call.args.map(builtMetric), call.negated);
    },
  },
];
