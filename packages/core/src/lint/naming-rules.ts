import { showKind } from '../pattern/metric';
import type { MetricRecord } from '../records/types';
import { eachKey } from './attributes';
import { eachMetric, type Material, type Problem, type Rule, say } from './rule';
import { mask } from './secrets';
import { deprecation, templateOf, trespasses } from './semconv';
import { unitInName, wrongUnit } from './units';
import { conventionalName, isConventional } from './words';

const NAME_SYNTAX = /^[A-Za-z][A-Za-z0-9_./-]{0,254}$/;

const both = (...inspections: Rule['inspect'][]): Rule['inspect'] =>
  function* (material) {
    for (const inspect of inspections) yield* inspect(material);
  };

function wrongStyle(name: string): string | false {
  if (isConventional(name)) return false;
  const better = name === mask(name) ? conventionalName(name) : '';
  return `is not lower-case, dot-separated snake_case; rename it${isConventional(better) ? ` to ${say(better)}` : ''}`;
}

/** OpenTelemetry's own packages may know names that are newer than our table. */
const trespass = (name: string, source: string | undefined): string | false =>
  trespasses(name) &&
  !source?.startsWith('@opentelemetry/') &&
  'is in the namespace "otel.", which is reserved for OpenTelemetry; use one of your own';

function identityOf({ kind, unit }: MetricRecord): string {
  return `${showKind(kind)} ${unit ? `in ${say(unit)}` : 'with no unit'}`;
}

/** Instrument names are case-insensitive. Each service has names of its own. */
function* conflicts({ metrics, idle }: Material): Generator<Problem> {
  const keyOf = ({ name, resource }: MetricRecord): string =>
    `${String(resource['service.name'])}\n${name.toLowerCase()}`;
  const firsts = new Map<string, MetricRecord>();
  for (const metric of metrics) if (!firsts.has(keyOf(metric))) firsts.set(keyOf(metric), metric);
  const told = new Set<string>();
  for (const other of [...metrics, ...idle]) {
    const first = firsts.get(keyOf(other));
    if (first === undefined || (first.kind === other.kind && first.unit === other.unit)) continue;
    const message = `is registered as ${identityOf(first)} and as ${identityOf(other)}; rename one, or make them agree`;
    if (!told.has(keyOf(first) + message)) yield [first, message];
    told.add(keyOf(first) + message);
  }
}

export const namingRules: readonly Rule[] = [
  {
    id: 'otel/name-syntax',
    inspect: eachMetric(
      ({ name }) =>
        !NAME_SYNTAX.test(name) &&
        'is no valid instrument name; start with a letter, and use at most 255 ASCII letters, digits, "_", ".", "-" and "/"',
    ),
  },
  {
    id: 'otel/name-style',
    inspect: both(
      eachMetric(({ name }) => NAME_SYNTAX.test(name) && wrongStyle(name)),
      eachKey((key) => !isConventional(key) && templateOf(key) === undefined && wrongStyle(key)),
    ),
  },
  {
    id: 'otel/reserved-namespace',
    inspect: both(
      eachMetric(({ name, source }) => trespass(name, source)),
      eachKey((key, { owner }) => trespass(key, owner.source)),
    ),
  },
  {
    id: 'otel/total-suffix',
    inspect: eachMetric(
      ({ kind, name }) =>
        (kind === 'counter' || kind === 'upDownCounter') &&
        name.endsWith('_total') &&
        `ends in "_total"; rename it to ${say(name.slice(0, -'_total'.length))}`,
    ),
  },
  { id: 'otel/unit', inspect: eachMetric(wrongUnit) },
  { id: 'otel/unit-in-name', inspect: eachMetric(unitInName) },
  {
    id: 'otel/description',
    inspect: eachMetric(({ description }) => description.trim() === '' && 'has no description; say what it measures'),
  },
  { id: 'otel/conflict', inspect: conflicts },
  {
    id: 'otel/semconv',
    inspect: both(
      eachMetric(({ name }) => deprecation('metrics', name)),
      eachKey((key) => deprecation('attributes', key)),
    ),
  },
];
