import { types } from 'node:util';
import { requireHoldings } from '../assertions/subject';
import { toMetricRecords } from '../capture/convert-metrics';
import { mustAwait } from '../lifecycle/guards';
import type { Finding, LintOptions } from '../lint/types';
import {
  expositionOf,
  isPromMetric,
  isPromRegistry,
  type PromMetric,
  type PromRegistry,
} from '../read/prometheus/client';
import { messageOf, OtelExpectError } from '../records/error';
import { assertionError } from '../records/failure';
import { demand, type Holdings, holdingsOf } from '../records/holdings';
import { showText, showValue } from '../records/show';
import { isObject, isThenable, typeOf } from '../records/values';
import { holdingsOfSubject, subjectOf, type Telemetry } from '../subject/telemetry';
import { otel } from './otel';
import { parsePrometheus } from './prometheus';

/** A `MetricReader` of either SDK generation. */
export interface CollectingReader {
  /** Collects from the provider that the reader was given to. */
  collect(): Promise<{ readonly resourceMetrics: unknown; readonly errors: readonly unknown[] }>;
}

/** What `collectAndLint` collects from. A string or bytes are exposition text. */
export type MetricSource = Telemetry | CollectingReader | PromRegistry | PromMetric | string | Uint8Array;

const linter = () => require('../lint') as typeof import('../lint');

/**
 * Returns what is wrong with a subject's telemetry. `expect(subject).to.passLint()` asserts that this is nothing.
 *
 * @throws OtelExpectError if the subject is empty, or a name in `only` matches nothing.
 * @example
 * lint(otel, { ignore: ['otel/description'] }); // [{ rule: 'otel/unit', name: 'cart.size', message: '…' }]
 */
export function lint(subject: Telemetry, options?: LintOptions): Finding[] {
  return linter().lintHoldings(requireHoldings(subject), options);
}

function isReader(value: unknown): value is CollectingReader {
  return isObject(value) && typeof value.collect === 'function' && typeof value.selectAggregation === 'function';
}

function collectionFailed(cause: unknown): never {
  throw new OtelExpectError(`cannot collect the metrics: ${showText(messageOf(cause), 400)}`, { cause });
}

const attempt = <T>(collect: () => T | Promise<T>): Promise<T> =>
  Promise.resolve().then(collect).catch(collectionFailed);

async function collect(source: unknown): Promise<Holdings> {
  if (source === otel) await otel.collect();
  const held = holdingsOfSubject(source);
  if (held !== undefined) return held;
  if (typeof source === 'string' || types.isUint8Array(source)) return requireHoldings(parsePrometheus(source));
  if (isPromRegistry(source)) return collect(await attempt(() => source.metrics()));
  if (isPromMetric(source)) return collect(await attempt(() => expositionOf(source)));
  if (isReader(source)) {
    const { resourceMetrics, errors } = await attempt(() => source.collect());
    if (errors.length > 0) collectionFailed(errors[0]);
    const metrics = toMetricRecords(resourceMetrics as Parameters<typeof toMetricRecords>[0]);
    return holdingsOf('a collection of metrics', { metrics });
  }
  throw new OtelExpectError(
    'collectAndLint takes otel, a MetricReader, a prom-client registry or metric, or exposition text, ' +
      `not ${typeOf(source)}${isThenable(source) ? '; await it first' : ''}`,
  );
}

/** What lint needs of the source, to say why a metric is missing. */
function explanationsOf(holdings: Holdings): Pick<Holdings, 'instruments' | 'causes'> {
  return {
    instruments: () => holdings.instruments(),
    causes: (signal) => (signal === 'metrics' ? holdings.causes(signal) : []),
  };
}

/**
 * Collects metrics, fails on any lint finding, and returns a subject with those metrics. With `names`, only those
 * metrics are linted and returned. Exposition text and prom-client get the `prometheus` profile, the rest `otel`.
 *
 * @example
 * const metrics = await collectAndLint(registry, 'orders_total');
 * expect(metrics).to.have.metric.counter('orders_total', 1);
 */
export function collectAndLint(source: MetricSource, ...names: string[]): Promise<Telemetry> {
  return mustAwait('collectAndLint()', async () => {
    const wrong = names.findIndex((name) => typeof name !== 'string');
    if (wrong !== -1) {
      throw new OtelExpectError(
        `collectAndLint takes metric names after its source, not ${showValue(names[wrong])}; for options, use passLint`,
      );
    }
    const holdings = await collect(source);
    demand(holdings, 'metrics');
    const only = names.length > 0 ? names : undefined;
    // Read once, so that the values that are returned are those that were linted.
    const metrics = holdings.metrics(only && ((name) => only.includes(name)));
    const collected = holdingsOf('a collection of metrics', { metrics }, holdings.dialect);
    const findings = linter().lintHoldings({ ...collected, ...explanationsOf(holdings) }, { only });
    if (findings.length > 0) throw assertionError(linter().reportFindings(findings));
    return subjectOf(collected);
  });
}
