import { textOf } from '../records/line';
import { metricNotes } from '../records/notes';
import { quote, showKey, showList, showText, showValue } from '../records/show';
import type { Attributes, LogRecord, Measurement, MetricRecord, SpanRecord } from '../records/types';
import { mask } from './secrets';

/** What one run of lint looks at. */
export interface Material {
  readonly metrics: readonly MetricRecord[];
  /** Instruments that exist and recorded nothing. */
  readonly idle: readonly MetricRecord[];
  readonly logs: readonly LogRecord[];
  readonly spans: readonly SpanRecord[];
  readonly openSpans: readonly SpanRecord[];
}

export type Owner = MetricRecord | LogRecord | SpanRecord;

/** A record, and what is wrong with it. */
export type Problem = readonly [Owner, string];

export interface Rule {
  readonly id: string;
  inspect(material: Material): Iterable<Problem>;
}

/** A message, or a false condition in its place. */
type Said = string | false | undefined;

/** For a rule that looks at one metric at a time. */
export function eachMetric(inspect: (metric: MetricRecord) => Said | Iterable<Said>): Rule['inspect'] {
  return function* ({ metrics }) {
    for (const metric of metrics) {
      const said = inspect(metric);
      for (const message of typeof said === 'object' ? said : [said]) if (message) yield [metric, message];
    }
  };
}

export const isMetric = (owner: Owner): owner is MetricRecord => 'series' in owner;

export const measurementsOf = (metric: MetricRecord): readonly Measurement[] =>
  metricNotes.of(metric).measurements?.() ?? [];

// A rule prints captured text through these alone. They mask first: a secret that is cut short is no longer recognised.

export const say = (text: string): string => quote(mask(text), 100);

export function sayValue(value: unknown): string {
  if (typeof value === 'string') return say(value);
  return typeof value === 'object' && value !== null ? showText(mask(textOf(value)), 100) : mask(showValue(value));
}

export function sayAttributes(attributes: Attributes): string {
  return `{${showList(Object.keys(attributes), (key) => `${showKey(mask(key))}=${sayValue(attributes[key])}`)}}`;
}

export function nameOf(owner: Owner): string {
  if ('name' in owner) return mask(owner.name);
  return showText(mask(textOf(owner.body) || owner.eventName || 'a log with no body'), 60);
}
