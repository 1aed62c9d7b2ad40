import { ANY_LOG, compileLog } from '../pattern/log';
import { ANY_SPAN, compileSpan } from '../pattern/span';
import { TraceIndex } from '../pattern/trace-index';
import type { LogPattern, SpanPattern, TextPattern } from '../pattern/types';
import { compileName } from '../pattern/value';
import { OtelExpectError } from '../records/error';
import { demand, type Holdings } from '../records/holdings';
import type { LogRecord, MetricRecord, SpanRecord } from '../records/types';
import { showTimeline } from '../report/timeline';
import { cursorHoldings } from './cursor';
import { deepFreeze } from './freeze';
import { demandLogs, recordedMetrics } from './query';

/** Something that holds telemetry. Every assertion takes one. Reading consumes nothing. */
export interface Telemetry {
  /** The logs in order of emission; with a pattern, those that match. */
  logs(pattern?: LogPattern): readonly LogRecord[];
  /** The metrics that have a series; with a name, those that match. */
  metrics(name?: TextPattern): readonly MetricRecord[];
  /** The ended spans in the order of their ends; with a pattern, those that match. */
  spans(pattern?: SpanPattern): readonly SpanRecord[];
  /** A subject with the logs after the last one matched through it. Only a passing, positive assertion moves it. */
  cursor(): Telemetry;
  /** The readable timeline. */
  toString(): string;
}

const subjects = new WeakMap<object, Holdings>();

export const holdingsOfSubject = (value: unknown): Holdings | undefined => subjects.get(value as object);

/** Functions of ours that give a subject or its records. As the subject itself, one is a call that was forgotten. */
export const subjectMakers = new WeakSet<object>();

/** Compiles the one argument, if there is one. An explicit `undefined` is an error like any other bad pattern. */
function optional<T>(method: string, args: readonly unknown[], compile: (pattern: unknown) => T): T | undefined {
  if (args.length > 1) throw new OtelExpectError(`${method}() takes one pattern, not ${args.length}`);
  return args.length === 0 ? undefined : compile(args[0]);
}

function methodsOf(holdings: Holdings): Telemetry {
  return {
    logs(...args) {
      const matcher = optional('logs', args, compileLog) ?? ANY_LOG;
      demandLogs(holdings, [matcher]);
      const traces = new TraceIndex(holdings);
      return holdings
        .logs()
        .filter((log) => matcher.test(log, traces))
        .map(deepFreeze);
    },
    metrics(...args) {
      const name = optional('metrics', args, (pattern) => compileName(pattern, "a metric's name"));
      return recordedMetrics(holdings, name?.test).map(deepFreeze);
    },
    spans(...args) {
      const matcher = optional('spans', args, compileSpan) ?? ANY_SPAN;
      demand(holdings, 'spans');
      const traces = new TraceIndex(holdings);
      return holdings
        .spans()
        .filter((span) => matcher.test(span, traces))
        .map(deepFreeze);
    },
    cursor: () => subjectOf(cursorHoldings(holdings)),
    toString: () => showTimeline(holdings),
  };
}

/** Makes an existing object a subject. */
export function makeSubject<T extends object>(target: T, holdings: Holdings): T & Telemetry {
  subjects.set(target, holdings);
  for (const [name, value] of Object.entries(methodsOf(holdings))) {
    subjectMakers.add(value);
    Object.defineProperty(target, name, { value, writable: true, configurable: true });
  }
  return target as T & Telemetry;
}

export function subjectOf(holdings: Holdings): Telemetry {
  const inspect = { value: () => showTimeline(holdings) };
  return makeSubject(Object.defineProperty({}, Symbol.for('nodejs.util.inspect.custom'), inspect), holdings);
}
