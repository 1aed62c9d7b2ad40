// The only file that reaches past the SDK's public surface, which has no synchronous collection. The SDK is pinned
// and compiled in, and a property test holds these reads to `reader.collect()`.
import type { Meter, Observable, ObservableResult } from '@opentelemetry/api';
import type { Resource } from '@opentelemetry/resources';
import { AggregationTemporality, type MeterProvider, type MetricData } from '@opentelemetry/sdk-metrics';
import { isObject } from '../../records/values';

/** The SDK's storage of one metric stream. */
export interface Storage {
  readonly _instrumentDescriptor: { readonly name: string };
  readonly _deltaMetricStorage: {
    readonly _activeCollectionStorage: { entries(): Iterable<unknown> };
    readonly _aggregator: { _boundaries?: number[]; toMetricData(...args: unknown[]): MetricData | undefined };
  };
  record(buffer: unknown, time: unknown): void;
}

interface SdkInstrument {
  _metricStorages?: Storage[];
  _writableMetricStorage?: Storage & { _backingStorages?: Storage[] };
  _observableRegistry?: { _observeCallbacks(time: unknown): unknown };
}

/** The shared state of a `MeterProvider` that the service made, of either SDK generation. */
export interface Host {
  readonly resource: Resource;
  readonly viewRegistry: object;
  getMeterSharedState(scope: { name: string }): { meter: Meter };
}

const NO_TIME = [0, 0];

/** One storage for each view of the instrument. */
export function storagesOf(instrument: object): readonly Storage[] {
  const { _metricStorages: observed, _writableMetricStorage: written } = instrument as SdkInstrument;
  return observed ?? written?._backingStorages ?? (written ? [written] : []);
}

export const nameOf = (storage: Storage): string => String(storage._instrumentDescriptor.name);

export const boundariesOf = (storage: Storage): number[] | undefined =>
  storage._deltaMetricStorage._aggregator._boundaries?.slice();

/**
 * What a first `collect()` would return, or `undefined` where a view drops the stream. It drains nothing: a real
 * collection restarts the cardinality limit, so reading would change the result.
 */
export function peek(storage: Storage): MetricData | undefined {
  const { _aggregator, _activeCollectionStorage } = storage._deltaMetricStorage;
  const entries = [..._activeCollectionStorage.entries()];
  return _aggregator.toMetricData(storage._instrumentDescriptor, AggregationTemporality.CUMULATIVE, entries, NO_TIME);
}

/** Gives a callback's observations to the instrument now. The SDK would store them a few promises later. */
export function observeNow(instrument: Observable, observe: (result: ObservableResult) => void): void {
  let buffer: unknown;
  const callback = (result: ObservableResult): Promise<void> => {
    observe(result);
    buffer = (result as unknown as { _buffer: unknown })._buffer;
    return new Promise(() => {});
  };
  instrument.addCallback(callback);
  (instrument as SdkInstrument)._observableRegistry?._observeCallbacks(NO_TIME);
  instrument.removeCallback(callback);
  for (const storage of storagesOf(instrument)) storage.record(buffer, NO_TIME);
}

/** The provider state behind a reader's metric producer, unless this SDK keeps it elsewhere. */
export function hostOf(producer: object): Host | undefined {
  const state = (producer as { _sharedState?: Partial<Host> })._sharedState;
  return typeof state?.getMeterSharedState === 'function' && isObject(state.viewRegistry) ? (state as Host) : undefined;
}

/** Makes the host hand out `wrap`'s meters in place of its own. */
export function wrapMeters(host: Host, wrap: (scope: { name: string }, meter: Meter) => Meter): void {
  const original = host.getMeterSharedState.bind(host);
  host.getMeterSharedState = (scope) => ({ meter: wrap(scope, original(scope).meter) });
}

export function borrowViews(provider: MeterProvider, host: Host): void {
  (provider as unknown as { _sharedState: { viewRegistry: object } })._sharedState.viewRegistry = host.viewRegistry;
}
