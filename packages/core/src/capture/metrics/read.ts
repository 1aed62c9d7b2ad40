import { messageOf, OtelExpectError } from '../../records/error';
import type { NameFilter } from '../../records/holdings';
import { LIMITS } from '../../records/limits';
import { type MetricNotes, metricNotes } from '../../records/notes';
import { quote } from '../../records/show';
import type { Measurement, MetricRecord, Series } from '../../records/types';
import type { Journal } from '../../store/journal';
import { muted } from '../globals/diagnostics';
import { currentSetup } from '../setup';
import { type Callback, callbacksOf, type Observation, observeWith } from './callbacks';
import { canReplay, type LiveInstrument, type LiveMeasurement } from './instrument';
import { allInstruments } from './meter';
import { Replay, type Stream } from './replay';
import { nameOf } from './sdk-internals';

/** `'observe'` runs the observable instruments' callbacks, `'skip'` leaves them empty, `refuse` says why they cannot be read. */
export type Observables = 'observe' | 'skip' | { readonly refuse: string };

interface Progress {
  readonly replay: Replay;
  /** The journal's indexes of each instrument's measurements. */
  readonly positions: Map<LiveInstrument, number[]>;
  /** What the SDK, or a view's attribute processor, threw on an instrument's measurement. */
  readonly failures: Map<LiveInstrument, unknown>;
  fed: number;
}

const progresses = new WeakMap<Journal, Progress>();

/** Feeds the journal's replay with the measurements that have arrived since the last read. */
function caughtUp(journal: Journal): Progress {
  const known = progresses.get(journal);
  const setup = currentSetup();
  const progress =
    known?.replay.setup === setup
      ? known
      : { replay: new Replay(setup), positions: new Map(), failures: new Map(), fed: 0 };
  progresses.set(journal, progress);
  const { replay, positions, failures } = progress;
  muted(() => {
    for (; progress.fed < journal.measurements.length; progress.fed++) {
      const measurement = journal.measurements[progress.fed] as LiveMeasurement;
      const { instrument } = measurement;
      try {
        if (canReplay(measurement)) replay.record(instrument, measurement);
      } catch (error) {
        failures.set(instrument, error);
      }
      if (!positions.get(instrument)?.push(progress.fed)) positions.set(instrument, [progress.fed]);
    }
  });
  return progress;
}

function totalsOf({ instruments, storage }: Stream): readonly Series[] {
  const replay = new Replay(currentSetup());
  for (const instrument of instruments) {
    if (instrument.totals === undefined) {
      const most = LIMITS.totals.toLocaleString('en-US');
      throw new OtelExpectError(
        `the total of ${quote(instrument.name)} is unknown: it has had over ${most} attribute sets`,
      );
    }
    for (const total of instrument.totals.values()) replay.record(instrument, total);
  }
  const [stream] = replay.streams(instruments, (name) => name === nameOf(storage));
  return (stream && replay.read(stream)?.series) ?? [];
}

function synchronousNotes(stream: Stream, journal: Journal, { positions, failures, fed }: Progress): MetricNotes {
  const failed = stream.instruments.find((instrument) => failures.has(instrument));
  if (failed) return { unreadable: messageOf(failures.get(failed)), thrown: { error: failures.get(failed) } };
  const measurements = (): Measurement[] => {
    const own = stream.instruments.flatMap((instrument) => positions.get(instrument) ?? []);
    if (stream.instruments.length > 1) own.sort((a, b) => a - b);
    // As of this read, like the record's series.
    return own.filter((index) => index < fed).map((index) => journal.measurements[index] as Measurement);
  };
  return { measurements, totals: () => totalsOf(stream) };
}

/** Runs each callback at most once in a read, and feeds what it reports to the replay. */
function observer(replay: Replay): (instrument: LiveInstrument) => MetricNotes {
  const observations = new Map<Callback, Observation | undefined>();
  const results = new Map<LiveInstrument, MetricNotes>();
  const observe = (instrument: LiveInstrument): MetricNotes => {
    const name = quote(instrument.name);
    for (const callback of callbacksOf(instrument)) {
      if (!observations.has(callback)) observations.set(callback, observeWith(callback));
      const { readings, thrown } = observations.get(callback) ?? {};
      if (thrown) return { thrown, unreadable: `the callback of ${name} threw ${quote(messageOf(thrown.error))}` };
      if (!readings)
        return { uncollected: true, unreadable: `${name} has an async callback: call \`await otel.collect()\` first` };
      replay.observe(instrument, readings.get(instrument) ?? []);
    }
    return {};
  };
  return (instrument) => {
    if (!results.has(instrument)) results.set(instrument, observe(instrument));
    return results.get(instrument) as MetricNotes;
  };
}

/** The metrics of this process as they stand in one journal, with the instruments that recorded nothing there. */
export function readMetrics(
  journal: Journal,
  wanted: NameFilter | undefined,
  observables: Observables,
): MetricRecord[] {
  const records: MetricRecord[] = [];
  const keep = (record: MetricRecord | undefined, notes: MetricNotes): void => {
    if (record === undefined) return;
    metricNotes.add(record, notes);
    records.push(record);
  };

  const progress = caughtUp(journal);
  const { replay } = progress;
  const synchronous = allInstruments().filter(({ observable }) => !observable);
  for (const stream of replay.streams(synchronous, wanted))
    keep(replay.read(stream), synchronousNotes(stream, journal, progress));

  // A new provider for each read, because the SDK keeps series that a callback no longer reports.
  const fresh = new Replay(currentSetup());
  const observe = observer(fresh);
  const observed = allInstruments().filter(({ observable }) => observable);
  for (const stream of fresh.streams(observed, wanted)) {
    const notes: MetricNotes = { observable: true };
    if (observables === 'observe') Object.assign(notes, ...stream.instruments.map(observe));
    else if (observables !== 'skip') notes.unreadable = `${quote(nameOf(stream.storage))} ${observables.refuse}`;
    keep(fresh.read(stream), notes);
  }
  return records;
}
