import type { Emission, Measurement, MetricRecord, Series, SpanEvent } from './types';

/** An attribute that the SDK did not keep. */
export interface DroppedAttribute {
  readonly key: string;
  /** Completes "the SDK dropped it: ...", as in "a Date is no attribute value". */
  readonly reason: string;
}

/** What capture knows about a log, a span, a span's event or a measurement, beyond what would be exported. */
export interface EmissionNotes {
  /** The real `Error` behind the `exception.*` attributes. */
  error?: object;
  dropped?: readonly DroppedAttribute[];
  /** The body passed a size limit, and the record holds only a part of it. */
  cut?: true;
  /** The title of the earlier test in which the async work that emitted this began. */
  origin?: string;
}

/** What is known about a metric, beyond its series. */
export interface MetricNotes {
  observable?: true;
  /** Every measurement behind the series, discarded ones too. In-process synchronous instruments only. */
  measurements?: () => readonly Measurement[];
  /** The series since the process started. Without it, the record's own series are that. */
  totals?: () => readonly Series[];
  /** A histogram's explicit bounds, known even when it has no series. */
  boundaries?: readonly number[];
  /** Why the series are unknown. Asserting on the metric is a usage error with this text. */
  unreadable?: string;
  /** It is unreadable only until `otel.collect()` has run. */
  uncollected?: true;
  /** What the instrument's callback threw. */
  thrown?: { readonly error: unknown };
}

// Kept beside the records, so that a record stays the plain object that users print and compare.
function sideTable<Key extends object, Notes extends object>() {
  const table = new WeakMap<Key, Notes>();
  const used = new Set<string>();
  const none = Object.freeze({}) as Notes;
  return {
    of: (key: Key): Readonly<Notes> => table.get(key) ?? none,
    add(key: Key, notes: Notes): void {
      for (const name in notes) used.add(name);
      table.set(key, { ...table.get(key), ...notes });
    },
    /** Whether any record has had this note, which saves searching for a rare one. */
    everHad: (name: keyof Notes & string): boolean => used.has(name),
  };
}

export const notes = sideTable<Emission | SpanEvent, EmissionNotes>();
export const metricNotes = sideTable<MetricRecord, MetricNotes>();
