import type { Attributes, Context, Counter, Gauge, Observable } from '@opentelemetry/api';
import { MeterProvider, MetricReader, type ViewOptions } from '@opentelemetry/sdk-metrics';
import { messageOf, OtelExpectError } from '../../records/error';
import type { NameFilter } from '../../records/holdings';
import { metricNotes } from '../../records/notes';
import { quote } from '../../records/show';
import type { MetricRecord } from '../../records/types';
import { createMetricExporter } from '../exporters';
import { muted } from '../globals/diagnostics';
import type { SdkSetup } from '../sdk-types';
import { resourceOf } from '../setup';
import type { LiveInstrument } from './instrument';
import {
  borrowViews,
  boundariesOf,
  type Host,
  nameOf,
  observeNow,
  peek,
  type Storage,
  storagesOf,
} from './sdk-internals';

/** A value and its attributes, as the service gave them. */
export interface Reading {
  readonly value: unknown;
  readonly attributes: object;
  readonly context?: Context | undefined;
}

/** One metric stream, and the instruments that feed it: one, unless views give several the same name. */
export interface Stream {
  readonly storage: Storage;
  readonly instruments: [LiveInstrument, ...LiveInstrument[]];
}

class IdleReader extends MetricReader {
  protected async onShutdown(): Promise<void> {}
  protected async onForceFlush(): Promise<void> {}
}

function refuse(_signal: unknown, reason: string): never {
  throw new OtelExpectError(reason);
}

/** A fresh, real `MeterProvider` that readings are fed through, so that views, limits and rounding are the SDK's. */
export class Replay {
  readonly #providers = new Map<Host | undefined, MeterProvider>();
  readonly #twins = new Map<LiveInstrument, object>();

  constructor(readonly setup: SdkSetup) {}

  record(instrument: LiveInstrument, { value, attributes, context }: Reading): void {
    const twin = this.#twin(instrument) as Partial<Counter & Gauge>;
    try {
      (twin.add ?? twin.record)?.call(twin, value as number, attributes as Attributes, context);
    } catch (error) {
      const message = `the SDK threw on a measurement of ${quote(instrument.name)}: ${quote(messageOf(error))}`;
      throw new OtelExpectError(message, { cause: error });
    }
  }

  /** Takes what one callback observed. */
  observe(instrument: LiveInstrument, readings: readonly Reading[]): void {
    observeNow(this.#twin(instrument) as Observable, (result) => {
      for (const { value, attributes } of readings) result.observe(value as number, attributes as Attributes);
    });
  }

  streams(instruments: readonly LiveInstrument[], wanted?: NameFilter): Stream[] {
    const streams = new Map<Storage, Stream>();
    for (const instrument of instruments) {
      const mayBeRenamed = this.setup.views !== undefined || instrument.host !== undefined;
      if (!mayBeRenamed && wanted?.(instrument.name) === false) continue;
      for (const storage of storagesOf(this.#twin(instrument))) {
        if (mayBeRenamed && wanted?.(nameOf(storage)) === false) continue;
        const known = streams.get(storage)?.instruments;
        if (known === undefined) streams.set(storage, { storage, instruments: [instrument] });
        else if (!known.includes(instrument)) known.push(instrument);
      }
    }
    return [...streams.values()];
  }

  /** The stream as the SDK would export it now, unless a view drops it. */
  read({ storage, instruments: [{ scope, host }] }: Stream): MetricRecord | undefined {
    const data = peek(storage);
    if (data === undefined) return undefined;
    const records: MetricRecord[] = [];
    const resource = host?.resource ?? resourceOf(this.setup);
    const exporter = createMetricExporter((exported) => records.push(...exported), refuse);
    exporter.export({ resource, scopeMetrics: [{ scope, metrics: [data] }] });
    for (const record of records) metricNotes.add(record, { boundaries: boundariesOf(storage) });
    return records[0];
  }

  #twin(instrument: LiveInstrument): object {
    let twin = this.#twins.get(instrument);
    if (twin === undefined) {
      const { factory, name, options, description, scope, host } = instrument;
      const meter = this.#provider(host).getMeter(scope.name, scope.version, { schemaUrl: scope.schemaUrl });
      twin = muted(() => meter[factory](name, { ...options, description }));
      this.#twins.set(instrument, twin);
    }
    return twin;
  }

  #provider(host: Host | undefined): MeterProvider {
    let provider = this.#providers.get(host);
    if (provider === undefined) {
      provider = sdkMeterProvider(host ? undefined : this.setup.views);
      if (host) borrowViews(provider, host);
      this.#providers.set(host, provider);
    }
    return provider;
  }
}

export function sdkMeterProvider(views?: readonly object[]): MeterProvider {
  return new MeterProvider({ readers: [new IdleReader()], views: views as ViewOptions[] | undefined });
}
