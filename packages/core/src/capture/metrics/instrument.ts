import { type Context, context, type MetricOptions, ValueType } from '@opentelemetry/api';
import { LIMITS } from '../../records/limits';
import type { Attributes, Instrument, Measurement, MetricKind } from '../../records/types';
import { typeOf } from '../../records/values';
import { store } from '../../store/store';
import { currentSetup } from '../setup';
import { Snapshot } from '../snapshot';
import type { Host } from './sdk-internals';

export const FACTORIES = {
  createCounter: 'counter',
  createUpDownCounter: 'upDownCounter',
  createGauge: 'gauge',
  createHistogram: 'histogram',
  createObservableCounter: 'counter',
  createObservableUpDownCounter: 'upDownCounter',
  createObservableGauge: 'gauge',
} as const satisfies Record<string, MetricKind>;

/** The `Meter` method that makes an instrument. */
export type Factory = keyof typeof FACTORIES;

export interface MeterScope {
  readonly name: string;
  readonly version?: string;
  readonly schemaUrl?: string;
}

export interface LiveMeasurement extends Measurement {
  readonly instrument: LiveInstrument;
  /** For a view's attribute processors. */
  readonly context: Context | undefined;
}

const SDK_THROWS = 'the SDK throws on attributes that have no JSON, such as a bigint';

/** A discarded number is replayed too: `NaN` leaves an empty series in a histogram. */
export const canReplay = ({ value, discarded }: Measurement): boolean =>
  typeof value === 'number' && discarded !== SDK_THROWS;

/** An instrument as the service made it. It lives as long as the process, and holds no test's data. */
export class LiveInstrument implements Instrument {
  readonly kind: MetricKind;
  readonly observable: boolean;
  readonly unit: string;
  readonly source: string;
  readonly sourceVersion: string | undefined;
  description: string;
  /** Sums since the process started, by attribute set; `undefined` once there are too many. */
  totals: Map<string, { attributes: Attributes; value: number }> | undefined = new Map();

  constructor(
    readonly factory: Factory,
    readonly name: string,
    readonly options: MetricOptions,
    readonly scope: MeterScope,
    /** The service's own provider, where it made the instrument. */
    readonly host: Host | undefined,
  ) {
    this.kind = FACTORIES[factory];
    this.observable = factory.includes('Observable');
    this.unit = options.unit ?? '';
    this.description = options.description ?? '';
    this.source = scope.name;
    this.sourceVersion = scope.version || undefined;
  }

  /** Journals one `add` or `record`. The SDK aggregates it when a test first reads metrics. */
  measure(value: unknown, given: unknown, explicitContext: Context | undefined): LiveMeasurement {
    const snapshot = new Snapshot();
    const attributes = snapshot.attributes(given);
    const discarded = snapshot.isSimple || hasJson(attributes) ? this.#whyDiscarded(value) : SDK_THROWS;
    if (discarded === undefined) this.#addToTotal(attributes, value as number);
    const hasViews = this.host !== undefined || currentSetup().views !== undefined;
    const active = hasViews ? (explicitContext ?? context.active()) : undefined;
    const measurement = { instrument: this, value, attributes, discarded, context: active };
    store.append(measurement);
    return measurement;
  }

  /** Whether the SDK would warn about this value. */
  questions(value: unknown): boolean {
    return this.#whyDiscarded(value) !== undefined || (this.#isInteger && !Number.isInteger(value));
  }

  get #isInteger(): boolean {
    return this.options.valueType === ValueType.INT;
  }

  #whyDiscarded(value: unknown): string | undefined {
    if (typeof value !== 'number') return `it is ${typeOf(value)}, not a number`;
    if (value < 0 && (this.kind === 'counter' || this.kind === 'histogram')) return 'it is negative';
    if (Number.isFinite(value)) return undefined;
    return this.#isInteger || (this.kind === 'histogram' && Number.isNaN(value)) ? `it is ${value}` : undefined;
  }

  #addToTotal(attributes: Attributes, value: number): void {
    if (this.kind !== 'counter' && this.kind !== 'upDownCounter') return;
    const key = JSON.stringify(attributes);
    const amount = this.#isInteger ? Math.trunc(value) : value;
    const total = this.totals?.get(key);
    if (total) total.value += amount;
    else if (this.totals && this.totals.size < LIMITS.totals) this.totals.set(key, { attributes, value: amount });
    else this.totals = undefined;
  }
}

function hasJson(attributes: Attributes): boolean {
  try {
    return Boolean(JSON.stringify(attributes));
  } catch {
    return false;
  }
}
