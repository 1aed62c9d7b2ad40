// A pattern that says "this did not happen" also passes when it is misspelt, or when the evidence is gone.
// These checks refuse both.
import { type MetricMatcher, showKind } from '../pattern/metric';
import type { TraceIndex } from '../pattern/trace-index';
import { OtelExpectError } from '../records/error';
import { metricNotes } from '../records/notes';
import { hasOverflowed } from '../records/series';
import { quote } from '../records/show';
import { nearMiss } from '../records/spelling';
import type { MetricRecord } from '../records/types';

/** For a negated pattern. `all` lists every instrument. */
export function refuseMistypedName(
  { typedName, kind }: MetricMatcher,
  namesakes: readonly MetricRecord[],
  all: () => readonly MetricRecord[],
): void {
  if (typedName === undefined) return;
  const [first] = namesakes;
  if (first && kind && !namesakes.some((metric) => metric.kind === kind)) {
    throw new OtelExpectError(
      `${quote(typedName)} is ${showKind(first.kind)}, not ${showKind(kind)}, so this would always pass`,
    );
  }
  const meant = first
    ? undefined
    : nearMiss(
        typedName,
        all().map(({ name }) => name),
      );
  if (meant === undefined) return;
  throw new OtelExpectError(
    `no instrument is named ${quote(typedName)}; did you mean ${quote(meant)}? If the name is right, write match.exactly(${quote(typedName)})`,
  );
}

function earlierSeries(metric: MetricRecord): MetricRecord['series'] {
  try {
    return metricNotes.of(metric).totals?.() ?? [];
  } catch {
    return [];
  }
}

/** For a pattern that is negated, or asks for zero. */
export function refuseMistypedKey({ typedKeys }: MetricMatcher, namesakes: readonly MetricRecord[]): void {
  const keysOf = (series: MetricRecord['series']) =>
    new Set(series.flatMap(({ attributes }) => Object.keys(attributes)));
  const present = typedKeys.length > 0 ? keysOf(namesakes.flatMap(({ series }) => series)) : new Set<string>();
  for (const key of typedKeys.filter((each) => !present.has(each))) {
    const earlier = keysOf(namesakes.flatMap(earlierSeries));
    const meant = earlier.has(key) ? undefined : nearMiss(key, [...present, ...earlier]);
    if (meant !== undefined)
      throw new OtelExpectError(`no series has the attribute ${quote(key)}; did you mean ${quote(meant)}?`);
  }
}

/** Likewise. Past its cardinality limit the SDK keeps no attributes, so a series that is not there may have been recorded. */
export function refuseOverflowed(
  { selector }: MetricMatcher,
  namesakes: readonly MetricRecord[],
  traces: TraceIndex,
): void {
  const unsure = namesakes.find(
    (metric) => hasOverflowed(metric) && !metric.series.some((each) => selector.test(each, traces)),
  );
  if (unsure)
    throw new OtelExpectError(
      `${quote(unsure.name)} has passed its cardinality limit, so it is not known whether it has such a series`,
    );
}
