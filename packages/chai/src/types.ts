import type { GoldenOptions, LintOptions, LogPattern, MetricKind, MetricPattern, SpanPattern } from '@otel-expect/core';
import type {
  Built,
  Class,
  EmissionPattern,
  InvokeOptions,
  NumberPattern,
  TextPattern,
} from '@otel-expect/core/internal';

/** An assertion that has been made. Where the subject is an async function, await it. */
export interface Asserted extends Chai.Assertion, Pick<Promise<void>, 'then' | 'catch' | 'finally'> {}

/** The assertions on logs or on spans. */
export interface RecordAssertion<Pattern> {
  /** Some record matches; with no pattern, there is any record. */
  (pattern?: Pattern): Asserted;
  /** This many records match. */
  times(count: NumberPattern, pattern?: Pattern): Asserted;
  /** Exactly one record matches. */
  once(pattern?: Pattern): Asserted;
  /** Distinct records match in this order, with others allowed between them. */
  inOrder(...patterns: Pattern[]): Asserted;
  /** Each pattern has a record of its own. */
  inAnyOrder(...patterns: Pattern[]): Asserted;
  /** These are all the records, in this order. */
  exactly(...patterns: Pattern[]): Asserted;
}

/** The assertion on a metric of one kind. */
export interface MetricAssertion<Kind extends MetricKind = MetricKind> {
  /** An instrument of this name matches. A bare number or matcher stands for `{ value }`. */
  (name: TextPattern, pattern?: MetricPattern<Kind>): Asserted;
  /** Where the subject is one record from `metrics()`, the name may be left out. */
  (pattern?: MetricPattern<Kind>): Asserted;
}

type MetricAssertions = MetricAssertion & { [Kind in MetricKind]: MetricAssertion<Kind> };

type MethodOf<T> = { [Key in keyof T]: T[Key] extends (...args: never[]) => unknown ? Key : never }[keyof T];

declare global {
  namespace Chai {
    interface Assertion {
      /** Asserts on logs. A bare string is text that the body contains. */
      logged: RecordAssertion<LogPattern>;
      /** Asserts on ended spans. A bare string is the whole name. */
      span: RecordAssertion<SpanPattern>;
      /** Asserts on a metric of any kind, or with `.counter` and its siblings, of one. */
      metric: MetricAssertions;
      /** Every pattern matches; a failure reports all the misses. Build them with `metric.counter(...)`. */
      metrics(...patterns: Built<'metrics'>[]): Asserted;
      /** One order across logs, single measurements and span ends. Build the steps with `log`, `metric` and `span`. */
      emitted: { inOrder(...patterns: EmissionPattern[]): Asserted };
      /** There is no log at error or above, except expected ones. */
      noErrorLogs(): Asserted;
      /** The logs equal a golden file's. `OTEL_EXPECT_UPDATE=1` writes it. */
      matchGolden(file: string | { readonly href: string }, options?: GoldenOptions): Asserted;
      /** Lint finds nothing. */
      passLint(options?: LintOptions): Asserted;
      /** The subject, a function, calls this method on an instance of exactly this class. */
      invoke<T extends object>(type: Class<T>, method: MethodOf<T>, options?: InvokeOptions): Asserted;
    }
  }
}
