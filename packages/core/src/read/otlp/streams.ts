import type { NameFilter } from '../../records/holdings';
import { toJson } from '../../records/json';
import { LIMITS, mebibytes } from '../../records/limits';
import { metricNotes } from '../../records/notes';
import { addSeries, attributesKey } from '../../records/series';
import type { Attributes, MetricRecord, Numeric, Series } from '../../records/types';
import { continues, difference } from './difference';
import { TooLarge } from './faults';
import type { ExportedMetric, Point } from './metrics';
import { Sender } from './senders';

/** An unbroken count by one writer: a process between its start and its end. */
interface Run {
  series: Series;
  readonly start: Numeric;
  time: Numeric;
  readonly writer: string;
  sender?: Sender;
  /** Takes it out of its stream. */
  readonly forget: () => void;
}

/** What is known of one attribute set. */
interface History {
  /** By writer and start time, so that processes with the same resource can take turns. */
  readonly runs: Map<string, Run>;
  /** The sum of the runs that a reset ended with no new start time. */
  ended?: Series;
}

interface Stream {
  readonly id: number;
  /** It has dropped a series, which only an observable instrument does. */
  observable?: true;
  instrument: ExportedMetric['instrument'];
  boundaries?: readonly number[];
  readonly histories: Map<string, History>;
}

const forgetter = (histories: Stream['histories'], key: string, runKey: string) => (): void => {
  const runs = histories.get(key)?.runs;
  if (runs?.delete(runKey) && runs.size === 0) histories.delete(key);
};

const sumOf = (series: readonly Series[]): Series => series.reduce((sum, next) => addSeries(sum, next));

/** Leaves out the runs that fell silent before their writer's latest start: those processes were restarted. */
function sinceLastStart({ runs }: History): Series {
  const starts = new Map<string, Numeric>();
  for (const { writer, start } of runs.values()) if (start >= (starts.get(writer) ?? 0)) starts.set(writer, start);
  const live = [...runs.values()].filter(({ writer, start, time }) => {
    const latest = starts.get(writer) ?? 0;
    return start === latest || time > latest;
  });
  return sumOf(live.map(({ series }) => series));
}

function everything({ runs, ended }: History): Series {
  return sumOf([...(ended ? [ended] : []), ...Array.from(runs.values(), ({ series }) => series)]);
}

/** An instrument that is known to be observable has its reading in place of `series`. */
function recordOf({ instrument, histories, boundaries, observable }: Stream, series: readonly Series[]): MetricRecord {
  const totals = () => Array.from(histories.values(), sinceLastStart);
  const record = { ...instrument, series: observable ? totals() : series };
  metricNotes.add(record, { totals, boundaries, ...(observable && { observable }) });
  return record;
}

/** What one metric of an export did to its stream. */
interface Progress {
  readonly metric: ExportedMetric;
  readonly stream: Stream;
  readonly changes: Series[];
  readonly runs: Run[];
  /** Who sent the earlier points that these continue. */
  sender?: Sender;
}

/**
 * A cumulative export repeats every series of a synchronous instrument, so one that its sender leaves out is gone.
 * Only for up-down counters: a Collector that turns a counter's deltas into sums leaves out the idle series.
 */
function dropVanished(steps: readonly Progress[]): void {
  const senders = new Map<Attributes, Sender>();
  for (const { metric, sender } of steps) if (sender) senders.set(metric.instrument.resource, sender);
  for (const { metric, stream, runs } of steps) {
    const { resource, kind } = metric.instrument;
    const sender = senders.get(resource) ?? new Sender();
    senders.set(resource, sender);
    for (const run of runs) run.sender = sender;
    if (kind !== 'upDownCounter' || metric.temporality !== 'cumulative' || runs.length === 0) continue;
    const { time } = metric.points.reduce((earliest, point) => (point.time < earliest.time ? point : earliest));
    for (const run of sender.vanished(`${stream.id} ${metric.writer}`, time, runs)) {
      run.forget();
      stream.observable = true;
    }
  }
}

/** A start time, where there is one, is the producer's word that a sum has not been reset. */
function wasReset({ instrument }: ExportedMetric, { series, start }: Point, before: Series): boolean {
  if (instrument.kind === 'histogram') return !continues(series, before);
  return instrument.kind === 'counter' && !start && (series.value ?? 0) < (before.value ?? 0);
}

/** Follows metrics across exports, delta and cumulative alike. */
export class MetricStreams {
  private readonly streams = new Map<string, Stream>();
  private readonly resources = new Map<string, number>();
  private readonly resourceIds = new WeakMap<Attributes, number>();
  private bytes = 0;

  /** Takes the metrics of one export, and returns what changed with it. An unchanged metric has no series. */
  advance(metrics: readonly ExportedMetric[]): MetricRecord[] {
    // Checked first, so that an export is taken whole or not at all.
    if (metrics.length > 0 && this.bytes > LIMITS.heldBytes / 2) {
      throw new TooLarge(`the metric series so far take more than ${mebibytes(LIMITS.heldBytes / 2)} of memory`);
    }
    const steps = metrics.map((metric) => {
      const stream = this.streamOf(metric.instrument);
      const progress: Progress = { metric, stream, changes: [], runs: [] };
      for (const point of metric.points) {
        stream.boundaries = point.series.boundaries;
        const change = this.step(progress, point);
        if (change && change.count !== 0) progress.changes.push(change);
      }
      return progress;
    });
    dropVanished(steps);
    return steps.map(({ stream, changes }) => recordOf(stream, changes));
  }

  /** Each metric with all that was recorded, over every export and restart. */
  whole(wanted?: NameFilter): MetricRecord[] {
    const streams = [...this.streams.values()].filter(({ instrument }) => wanted?.(instrument.name) ?? true);
    return streams.map((stream) => recordOf(stream, Array.from(stream.histories.values(), everything)));
  }

  /** Each metric with no series, as for an export in which nothing changed. */
  unchanged(): MetricRecord[] {
    return Array.from(this.streams.values(), (stream) => recordOf(stream, []));
  }

  /** A resource is large and shared by many metrics, so its key is made once and kept once. */
  private resourceId(resource: Attributes): number {
    let id = this.resourceIds.get(resource);
    if (id !== undefined) return id;
    const key = attributesKey(resource);
    id = this.resources.get(key);
    if (id === undefined) {
      id = this.resources.size;
      this.resources.set(key, id);
      this.bytes += 2 * key.length;
    }
    this.resourceIds.set(resource, id);
    return id;
  }

  private streamOf(instrument: ExportedMetric['instrument']): Stream {
    const { name, kind, unit, source, sourceVersion, resource } = instrument;
    const key = toJson([name, kind, unit, source, sourceVersion, this.resourceId(resource)]);
    let stream = this.streams.get(key);
    if (!stream) {
      stream = { id: this.streams.size, instrument, histories: new Map() };
      this.streams.set(key, stream);
      this.bytes += 500 + key.length;
    }
    return stream;
  }

  private step(progress: Progress, point: Point): Series | undefined {
    const { metric, runs } = progress;
    const { histories } = progress.stream;
    const { series, time } = point;
    const { temporality } = metric;
    const key = attributesKey(series.attributes);
    const history: History = histories.get(key) ?? { runs: new Map() };
    histories.set(key, history);

    const start = temporality === 'cumulative' ? point.start : 0;
    const writer = temporality === 'latest' ? '' : `${temporality} ${metric.writer}`;
    const runKey = `${start} ${writer}`;
    const run = history.runs.get(runKey);
    if (!run) {
      const first = { series, start, time, writer, forget: forgetter(histories, key, runKey) };
      history.runs.set(runKey, first);
      runs.push(first);
      this.bytes += 900 + 2 * key.length + runKey.length + 16 * (series.buckets?.length ?? 0);
      return series;
    }

    runs.push(run);
    if (start) progress.sender ??= run.sender;
    const before = run.series;
    if (temporality === 'delta') {
      run.series = addSeries(before, series);
      return series;
    }
    // Requests may overtake each other, and a later point holds all that an earlier one does.
    if (time && time < run.time) return undefined;
    run.series = series;
    run.time = time;
    if (temporality === 'latest')
      return series.count !== undefined && series.count === before.count ? undefined : series;
    if (!wasReset(metric, point, before)) return difference(series, before);
    history.ended = history.ended ? addSeries(history.ended, before) : before;
    return series;
  }
}
