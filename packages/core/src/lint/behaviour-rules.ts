import { metricNotes, notes } from '../records/notes';
import { attributesKey, sameBoundaries } from '../records/series';
import { showText } from '../records/show';
import type { Emission, Measurement, MetricRecord, Series, SpanEvent } from '../records/types';
import { isNumeric, isObject, typeOf } from '../records/values';
import { type AttributeSet, attributeSets, sayKey } from './attributes';
import { highCardinality } from './cardinality';
import { leaks } from './leaks';
import {
  eachMetric,
  type Material,
  measurementsOf,
  nameOf,
  type Owner,
  type Problem,
  type Rule,
  say,
  sayAttributes,
  sayValue,
} from './rule';
import { mask } from './secrets';
import { codeOf } from './units';

const DEFAULT_BOUNDARIES = [0, 5, 10, 25, 50, 75, 100, 250, 500, 750, 1000, 2500, 5000, 7500, 10_000];

/** Says each thing once, however often the code did it. */
const once = (inspect: Rule['inspect']): Rule['inspect'] =>
  function* (material) {
    const told = new Set<string>();
    for (const problem of inspect(material)) {
      const key = `${nameOf(problem[0])}\n${problem[1]}`;
      if (!told.has(key)) yield problem;
      told.add(key);
    }
  };

function damageOf({ instrument, value, discarded }: Measurement): string | undefined {
  if (discarded !== undefined) return `which the SDK discards: ${discarded}`;
  if (instrument.kind === 'gauge') return Number.isNaN(value) ? 'which replaces its last good value' : undefined;
  return typeof value === 'number' && !Number.isFinite(value) ? 'which corrupts its sum for good' : undefined;
}

function droppedMeasurements(metric: MetricRecord): string[] {
  const byDamage = new Map<string, string>();
  for (const measurement of measurementsOf(metric)) {
    const damage = damageOf(measurement);
    if (damage === undefined || byDamage.has(damage)) continue;
    const { value } = measurement;
    const lowered = metric.kind === 'counter' && typeof value === 'number' && value < 0;
    const fix = lowered ? 'use an up-down counter for what can fall' : 'check the value before recording it';
    byDamage.set(damage, `was given ${isObject(value) ? typeOf(value) : sayValue(value)}, ${damage}; ${fix}`);
  }
  if (byDamage.size > 0 || metric.kind === 'gauge') return [...byDamage.values()];
  // Exported and observed metrics come without their measurements, but a NaN leaves its mark.
  const spoilt = metric.series.find(({ value, sum }) => Number.isNaN(value ?? sum));
  return spoilt
    ? [`has the sum NaN under ${sayAttributes(spoilt.attributes)}; check each value before recording it`]
    : [];
}

function* droppedAttributes({ metrics, logs, spans }: Material): Generator<Problem> {
  function* from(owner: Owner, place: AttributeSet['place'], carriers: readonly (Emission | SpanEvent)[]) {
    for (const carrier of carriers) {
      for (const { key, reason } of notes.of(carrier).dropped ?? []) {
        const fix = 'pass a string, a number, a boolean or an array of one of them, within the limits';
        yield [owner, `${sayKey(place, key)} is lost: ${showText(mask(reason))}; ${fix}`] as const;
      }
    }
  }
  for (const metric of metrics) yield* from(metric, 'metric', measurementsOf(metric));
  for (const log of logs) yield* from(log, 'log', [log]);
  for (const span of spans) {
    yield* from(span, 'span', [span]);
    yield* from(span, 'span event', span.events);
  }
}

function defaultBuckets({ name, unit, series }: MetricRecord): string | false {
  return (
    series.some(({ boundaries }) => sameBoundaries(boundaries, DEFAULT_BOUNDARIES)) &&
    (unit === '' ? /[._]seconds$/.test(name) : codeOf(unit) === 's') &&
    'is in seconds, but has the default boundaries, which suit milliseconds: all up to 5 s shares one bucket; ' +
      'set advice.explicitBucketBoundaries, or a view'
  );
}

function attributeTypeOf(value: unknown): string {
  if (isNumeric(value)) return 'a number';
  if (ArrayBuffer.isView(value)) return 'bytes';
  return isObject(value) && !Array.isArray(value) ? 'an object' : typeOf(value);
}

function* mixedTypes(material: Material): Generator<Problem> {
  const firsts = new Map<string, { type: string; owner: Owner; told: boolean }>();
  for (const { owner, place, attributes } of attributeSets(material)) {
    for (const [key, value] of Object.entries(attributes)) {
      if (value === undefined || value === null) continue;
      const type = attributeTypeOf(value);
      const first = firsts.get(key);
      if (first === undefined) firsts.set(key, { type, owner, told: false });
      else if (first.type !== type && !first.told) {
        first.told = true;
        const where = first.owner === owner ? 'elsewhere' : `on ${say(nameOf(first.owner))}`;
        yield [owner, `${sayKey(place, key)} is ${type} here and ${first.type} ${where}; give it one type`];
      }
    }
  }
}

/** Goes by the totals: to lower what an earlier test or a hook raised is in order. */
function unbalanced(metric: MetricRecord): string | false {
  const { observable, totals } = metricNotes.of(metric);
  const isNegative = ({ value = 0 }: Series): boolean => value < 0;
  if (metric.kind !== 'upDownCounter' || observable || !metric.series.some(isNegative)) return false;
  const all = totals?.() ?? metric.series;
  const overdrawn = new Set(all.filter(isNegative).map(({ attributes }) => attributesKey(attributes)));
  const lowered = metric.series.find((series) => isNegative(series) && overdrawn.has(attributesKey(series.attributes)));
  const raised = [...metric.series, ...all].find(({ value = 0 }) => value > 0);
  if (lowered === undefined || raised === undefined) return false;
  const [up, down] = [raised, lowered].map(({ attributes }) => sayAttributes(attributes));
  return `is raised under ${up} and lowered under ${down}, so neither returns to 0; pass the same attributes to both`;
}

export const behaviourRules: readonly Rule[] = [
  { id: 'otel/dropped-measurement', inspect: eachMetric(droppedMeasurements) },
  { id: 'otel/dropped-attribute', inspect: once(droppedAttributes) },
  { id: 'otel/default-buckets', inspect: eachMetric(defaultBuckets) },
  { id: 'otel/cardinality', inspect: eachMetric(highCardinality) },
  { id: 'otel/attribute-type', inspect: mixedTypes },
  { id: 'otel/unbalanced', inspect: eachMetric(unbalanced) },
  {
    id: 'otel/unended-span',
    inspect: once(({ openSpans }) =>
      openSpans.map((span) => [
        span,
        'was started and never ended, so it is never exported; call end() in a finally block',
      ]),
    ),
  },
  { id: 'otel/secret', inspect: once(leaks) },
];
