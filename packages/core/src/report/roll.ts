import type { RecordMatcher } from '../pattern/record';
import { TraceIndex } from '../pattern/trace-index';
import type { Holdings } from '../records/holdings';
import { showText } from '../records/show';
import type { Emission, LogRecord, Signal, SpanRecord } from '../records/types';
import { showEmission, showLog, showSpan } from './lines';
import { indent, type Listing, listingOf, type Section } from './render';
import { treeRows } from './tree';

/** A subject's records of one kind, and how failures speak of them. */
export interface Roll<R extends Emission> {
  readonly noun: string;
  readonly records: readonly R[];
  readonly traces: TraceIndex;
  show(record: R, width?: number): string;
  /** All the records. `culprit` is the span in which a nested pattern found its difference. */
  listing(focus: readonly number[], culprit?: SpanRecord): Listing;
  /** What else bears on a failure in which these patterns found too little. */
  context(wanting: readonly RecordMatcher<R>[]): Section[];
}

export const numberOf = (index: number): string => `#${index + 1}`;

const numbered = (index: number, count: number): string => numberOf(index).padEnd(String(count).length + 1);

export function remarksOf(holdings: Holdings): Section {
  const remarks = holdings.remarks();
  const shown = remarks.slice(0, 3).map((remark) => `note: ${showText(remark, 300)}`);
  return remarks.length > 3 ? [...shown, `… ${remarks.length - 3} more`] : shown;
}

export function nothingCaptured(holdings: Holdings, signal: Signal): Section {
  const causes = holdings.causes(signal);
  if (causes.length === 0) return [`there are no ${signal}`];
  return [
    `no ${signal} were captured. Likely causes (see docs/nothing-captured.md):`,
    ...indent(causes.map((cause) => `- ${cause}`)),
  ];
}

function flatRoll<R extends Emission>(
  noun: string,
  records: readonly R[],
  show: Roll<R>['show'],
  holdings: Holdings,
  signal: Signal,
): Roll<R> {
  return {
    noun,
    records,
    traces: new TraceIndex(holdings),
    show,
    listing: (focus) =>
      listingOf(records, (record, index) => `${numbered(index, records.length)} ${show(record)}`, focus),
    context: () => [records.length === 0 ? nothingCaptured(holdings, signal) : [], remarksOf(holdings)],
  };
}

export const logRoll = (holdings: Holdings): Roll<LogRecord> =>
  flatRoll('log', holdings.logs(), showLog, holdings, 'logs');

export const emissionRoll = (holdings: Holdings, emissions: readonly Emission[], signal: Signal): Roll<Emission> =>
  flatRoll('emission', emissions, showEmission, holdings, signal);

function treeListing({ records, traces }: Roll<SpanRecord>, focus: readonly number[], culprit?: SpanRecord): Listing {
  const rows = treeRows(records, traces);
  const positions = new Map(records.map((span, index) => [span, index]));
  const rowOf = new Map(rows.map(({ span }, index) => [span, index]));
  const marked = [culprit, ...focus.map((index) => records[index])].flatMap((span) => (span && rowOf.get(span)) ?? []);
  const ancestors: number[] = [];
  for (let row = rows[marked[0] ?? -1]?.parent; row !== undefined && ancestors.length < 6; row = rows[row]?.parent)
    ancestors.push(row);
  const line = ({ span, prefix }: (typeof rows)[number]) =>
    `${numbered(positions.get(span) ?? 0, rows.length)} ${prefix}${showSpan(span, 80)}${span === culprit ? '  ← differs' : ''}`;
  return listingOf(rows, line, [...marked, ...ancestors]);
}

function neverEnded(holdings: Holdings, wanting: readonly RecordMatcher<SpanRecord>[], traces: TraceIndex): Section {
  // By name alone where there is one: an open span has neither its status nor its last attributes yet.
  const resembles = (span: SpanRecord) =>
    wanting.some((matcher) => {
      const title = matcher.clauses.find((clause) => clause.title);
      const parent = traces.parentOf(span);
      return (title ?? matcher).test(span, traces) || (parent !== undefined && title?.test(parent, traces));
    });
  const open = holdings.openSpans().filter(resembles);
  return open.length === 0
    ? []
    : ['started, but not ended:', ...indent(open.slice(0, 3).map((span) => showSpan(span)))];
}

export function spanRoll(holdings: Holdings): Roll<SpanRecord> {
  const flat = flatRoll('span', holdings.spans(), showSpan, holdings, 'spans');
  return {
    ...flat,
    listing: (focus, culprit) => treeListing(flat, focus, culprit),
    context(wanting) {
      const open = neverEnded(holdings, wanting, flat.traces);
      return open.length > 0 ? [open, remarksOf(holdings)] : flat.context(wanting);
    },
  };
}
