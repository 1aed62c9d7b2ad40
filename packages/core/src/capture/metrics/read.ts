import { messageOf, OtelExpectError } from '../../records/error';
import type { NameFilter } from '../../records/holdings';
import { LIMITS } from '../../records/limits';
import { type MetricNotes, metricNotes } from '../../records/notes';
import { quote } from '../../records/show';
import type { MetricRecord, Series } from '../../records/types';
import type { Journal } from '../../store/journal';
import { muted } from '../globals/diagnostics';
import { currentSetup } from '../setup';
import { type Callback, callbacksOf, type Observation, observeWith } from './callbacks';
import type { LiveInstrument, LiveMeasurement } from './instrument';
import { allInstruments } from './meter';
import { Replay, type Stream } from './replay';
import { nameOf } from './sdk-internals';

/** `'observe'` runs the observable instruments' callbacks, `'skip'` leaves them empty, `refuse` says why they cannot be read. */
export type Observables = 'observe' | 'skip' | { readonly refuse: string };

const replays = new WeakMap<Journal, { replay: Replay; fed: number }>();

/** The journal's replay, fed with the measurements that have arrived since the last read. */
function caughtUp(journal: Journal): Replay {
  let state = replays.get(journal);
  if (state?.replay.setup !== currentSetup()) {
    state = { replay: new Replay(currentSetup()), fed: 0 };
    replays.set(journal, state);
  }
  const progress = state;
  muted(() => {
    for (; progress.fed < journal.measurements.length; progress.fed++) {
      const measurement = journal.measurements[progress.fed] as LiveMeasurement;
      if (measurement.discarded === undefined) progress.replay.record(measurement.instrument, measurement);
    }
  });
  return state.replay;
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

function synchronousNotes(stream: Stream, journal: Journal): MetricNotes {
  const { length } = journal.measurements;
  const isOwn = (instrument: unknown) => stream.instruments.includes(instrument as LiveInstrument);
  return {
    measurements: () => journal.measurements.filter(({ instrument }, index) => index < length && isOwn(instrument)),
    totals: () => totalsOf(stream),
  };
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
      if (!readings) return { unreadable: `${name} has an async callback: call \`await otel.collect()\` first` };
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

  const replay = caughtUp(journal);
  const synchronous = allInstruments().filter(({ observable }) => !observable);
  for (const stream of replay.streams(synchronous, wanted))
    keep(replay.read(stream), synchronousNotes(stream, journal));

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
