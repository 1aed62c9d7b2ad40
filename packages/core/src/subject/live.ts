import type { Holdings, NameFilter } from '../records/holdings';
import type { MetricRecord, Signal } from '../records/types';
import type { Journal } from '../store/journal';
import { store } from '../store/store';
import { journalHoldings } from './reported';

/** What live subjects need from the capture, which they may not import. */
export interface Capture {
  refusal(signal: Signal): string | undefined;
  causes(signal: Signal): readonly string[];
  unseenInstruments(): string | undefined;
  readMetrics(
    journal: Journal,
    wanted: NameFilter | undefined,
    observables: 'observe' | 'skip' | { readonly refuse: string },
  ): MetricRecord[];
}

/** Everything in a journal of this process. */
export function liveHoldings(capture: Capture, journal: () => Journal): Holdings {
  const base = journalHoldings(journal);
  return {
    ...base,
    refusal: (signal) => capture.refusal(signal) ?? base.refusal(signal),
    metrics: (wanted) => [...capture.readMetrics(journal(), wanted, 'observe'), ...base.metrics(wanted)],
    instruments: () => [...capture.readMetrics(journal(), undefined, 'skip'), ...base.instruments()],
    causes: capture.causes,
    unseenInstruments: capture.unseenInstruments,
  };
}

/** The spans of the running test, ended or not. */
export function spansOfTest(): Holdings['surroundingSpans'] {
  const test = journalHoldings(() => store.current().whole);
  return () => [...test.openSpans(), ...test.spans()];
}

/** A part of the running test's telemetry. `part` names it: "otel.during". */
export function partHoldings(capture: Capture, journal: Journal, part: string): Holdings {
  const base = liveHoldings(capture, () => journal);
  const refuse = `is observable, so it reports the whole process and not one ${part}; assert on otel`;
  const hasMore = (signal: Signal) => store.current().whole[signal === 'metrics' ? 'measurements' : signal].length > 0;
  return {
    ...base,
    surroundingSpans: spansOfTest(),
    metrics: (wanted) => [...capture.readMetrics(journal, wanted, { refuse }), ...journal.reported.records(wanted)],
    causes: (signal) =>
      hasMore(signal) ? [`the test has ${signal}, but none of them fell in this ${part}`] : base.causes(signal),
  };
}
