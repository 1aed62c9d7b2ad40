import type {
  Attributes,
  BatchObservableCallback,
  Context,
  Counter,
  Gauge,
  Meter,
  MetricOptions,
  Observable,
  ObservableCallback,
} from '@opentelemetry/api';
import { messageOf } from '../../records/error';
import { store } from '../../store/store';
import { Unbuffered } from '../setup';
import { Snapshot } from '../snapshot';
import { addCallback, removeCallback, removeCallbacks } from './callbacks';
import { FACTORIES, type Factory, LiveInstrument, type MeterScope } from './instrument';
import { Replay, sdkMeterProvider } from './replay';
import type { Host } from './sdk-internals';

let instruments: LiveInstrument[] = [];

/** Every instrument that the service has made. */
export const allInstruments = (): readonly LiveInstrument[] => instruments;

/** Drops the instruments of a provider that the service has replaced. */
export function forgetHost(host: Host): void {
  instruments = instruments.filter((instrument) => instrument.host !== host);
  removeCallbacks((callback) => [...callback.instruments].some((instrument) => instrument.host === host));
}

/** What stands behind each instrument that we handed out. `mirror` is its twin in the service's own provider. */
const behind = new WeakMap<object, { instrument: LiveInstrument; mirror: object | undefined }>();

/** Lets the SDK give its own warning now. The replay, which may run late and more than once, is muted. */
function warnAbout(instrument: LiveInstrument, value: unknown, attributes: object): void {
  try {
    new Replay({}).record(instrument, { value, attributes });
  } catch (error) {
    store.diagnose(messageOf(error));
  }
}

function synchronous(instrument: LiveInstrument, mirror: Partial<Counter & Gauge> | undefined): object {
  const method = instrument.kind === 'gauge' || instrument.kind === 'histogram' ? 'record' : 'add';
  const measure = (value: number, given?: Attributes, context?: Context): void => {
    const { discarded, attributes } = instrument.measure(value, given, context);
    if (mirror) mirror[method]?.(value, given, context);
    else if (discarded !== undefined || instrument.questions(value)) warnAbout(instrument, value, attributes);
  };
  return { [method]: measure };
}

function observable(instrument: LiveInstrument, mirror: Observable | undefined): Observable {
  const instruments = new Set([instrument]);
  return {
    addCallback(fn: ObservableCallback) {
      mirror?.addCallback(fn);
      addCallback({
        fn,
        instruments,
        call: (observe) => fn({ observe: (...args) => observe(instrument, args[0], args[1]) }),
      });
    },
    removeCallback(fn: ObservableCallback) {
      mirror?.removeCallback(fn);
      removeCallback({ fn, instruments });
    },
  };
}

function batchCallbacks(mirror: Meter | undefined): Pick<Meter, `${'add' | 'remove'}BatchObservableCallback`> {
  const live = (list: Observable[]) => new Set(list.flatMap((each) => behind.get(each)?.instrument ?? []));
  const twin = (each: Observable) => behind.get(each)?.mirror as Observable;
  const mirrored = new WeakMap<BatchObservableCallback, BatchObservableCallback>();
  const mirrorOf = (fn: BatchObservableCallback): BatchObservableCallback => {
    if (!mirrored.has(fn)) {
      mirrored.set(fn, (result) => fn({ observe: (each, ...rest) => result.observe(twin(each), ...rest) }));
    }
    return mirrored.get(fn) as BatchObservableCallback;
  };
  return {
    addBatchObservableCallback(fn, list) {
      mirror?.addBatchObservableCallback(mirrorOf(fn), list.map(twin));
      addCallback({
        fn,
        instruments: live(list),
        call: (observe) =>
          fn({ observe: (each, value, attributes) => observe(behind.get(each)?.instrument, value, attributes) }),
      });
    },
    removeBatchObservableCallback(fn, list) {
      mirror?.removeBatchObservableCallback(mirrorOf(fn), list.map(twin));
      removeCallback({ fn, instruments: live(list) });
    },
  };
}

/** A meter whose instruments write to the running test's journal, whenever they were made. */
export function createMeter(scope: MeterScope, host?: Host, mirror?: Meter): Meter {
  const made = new Map<string, object>();
  // Takes no measurement: it is there for the SDK's warnings about names and conflicts.
  let registrar = mirror;

  function create(factory: Factory, name: string, given?: MetricOptions): object {
    const options = new Snapshot().attributes(given) as MetricOptions;
    registrar ??= sdkMeterProvider().getMeter(scope.name);
    const registered = registrar[factory](name, options);
    const key = `${factory} ${options.valueType ?? 1} ${options.unit ?? ''} ${name}`;
    const known = behind.get(made.get(key) ?? {})?.instrument;
    if (known) {
      // As in the SDK, the longer description wins.
      if ((options.description ?? '').length > known.description.length) known.description = options.description ?? '';
      return made.get(key) as object;
    }
    const instrument = new LiveInstrument(factory, String(name), options, scope, host);
    const twin = mirror && registered;
    const facade = instrument.observable
      ? observable(instrument, twin as Observable | undefined)
      : synchronous(instrument, twin as Counter | undefined);
    instruments.push(instrument);
    behind.set(facade, { instrument, mirror: twin });
    made.set(key, facade);
    return facade;
  }

  const factories = (Object.keys(FACTORIES) as Factory[]).map((factory) => [factory, create.bind(undefined, factory)]);
  return { ...Object.fromEntries(factories), ...batchCallbacks(mirror) };
}

/** Returns the one meter of a scope, which `create` makes the first time. */
export function meterCache(): (scope: MeterScope, create: () => Meter) => Meter {
  const meters = new Map<string, Meter>();
  return (scope, create) => {
    const key = `${scope.name}\n${scope.version ?? ''}\n${scope.schemaUrl ?? ''}`;
    if (!meters.has(key)) meters.set(key, create());
    return meters.get(key) as Meter;
  };
}

/** The global meter provider. */
export class FacadeMeterProvider extends Unbuffered {
  readonly #meter = meterCache();

  getMeter(name: string, version?: string, options?: { schemaUrl?: string }): Meter {
    const scope = { name, version, schemaUrl: options?.schemaUrl };
    return this.#meter(scope, () => createMeter(scope));
  }
}
