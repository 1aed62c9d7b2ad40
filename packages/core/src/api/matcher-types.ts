import type { GoldenOptions } from '../golden/options';
import type { InvokeOptions } from '../invoke/invocation';
import type { LintOptions } from '../lint/types';
import type {
  Built,
  Class,
  EmissionPattern,
  LogPattern,
  MetricPattern,
  NumberPattern,
  SpanPattern,
  TextPattern,
} from '../pattern/types';
import type { MetricKind } from '../records/types';

/** A promise where the subject is an async function. Await it then. */
type Matched = void | PromiseLike<void>;

/** Where the subject is one record from `metrics()`, the name may be left out. */
type MetricArguments<Kind extends MetricKind> =
  [name: TextPattern, pattern?: MetricPattern<Kind>] | [pattern?: MetricPattern<Kind>];

type MethodOf<T> = { [Key in keyof T]: T[Key] extends (...args: never[]) => unknown ? Key : never }[keyof T];

/** The assertions as Jest and Vitest spell them. */
export interface OtelMatchers {
  /** Some log matches; with no pattern, there is any log. A bare string is text that the body contains. */
  toHaveLogged(pattern?: LogPattern): Matched;
  /** This many logs match. */
  toHaveLoggedTimes(count: NumberPattern, pattern?: LogPattern): Matched;
  /** Exactly one log matches. */
  toHaveLoggedOnce(pattern?: LogPattern): Matched;
  /** Distinct logs match in this order, with others allowed between them. */
  toHaveLoggedInOrder(...patterns: LogPattern[]): Matched;
  /** Each pattern has a log of its own. */
  toHaveLoggedInAnyOrder(...patterns: LogPattern[]): Matched;
  /** These are all the logs, in this order. */
  toHaveLoggedExactly(...patterns: LogPattern[]): Matched;
  /** There is no log at error or above, except expected ones. */
  toHaveNoErrorLogs(): Matched;
  /** The logs equal a golden file's. `OTEL_EXPECT_UPDATE=1` writes it. */
  toMatchGolden(file: string | { readonly href: string }, options?: GoldenOptions): Matched;

  /** An instrument of this name, of any kind, matches. A bare number or matcher stands for `{ value }`. */
  toHaveMetric(...args: MetricArguments<MetricKind>): Matched;
  /** A counter of this name matches. Its `value` is the sum in this test. */
  toHaveCounter(...args: MetricArguments<'counter'>): Matched;
  /** An up-down counter of this name matches. Its `value` is the net change in this test. */
  toHaveUpDownCounter(...args: MetricArguments<'upDownCounter'>): Matched;
  /** A gauge of this name matches. Its `value` is the last one. */
  toHaveGauge(...args: MetricArguments<'gauge'>): Matched;
  /** A histogram of this name matches. */
  toHaveHistogram(...args: MetricArguments<'histogram'>): Matched;
  /** A summary of this name matches. */
  toHaveSummary(...args: MetricArguments<'summary'>): Matched;
  /** Every pattern matches; a failure reports all the misses. Build them with `metric.counter(...)`. */
  toHaveMetrics(...patterns: Built<'metrics'>[]): Matched;

  /** Some ended span matches; with no pattern, there is any span. A bare string is the whole name. */
  toHaveSpan(pattern?: SpanPattern): Matched;
  /** This many spans match. */
  toHaveSpanTimes(count: NumberPattern, pattern?: SpanPattern): Matched;
  /** Exactly one span matches. */
  toHaveSpanOnce(pattern?: SpanPattern): Matched;
  /** Distinct spans match in the order of their ends, with others allowed between them. */
  toHaveSpanInOrder(...patterns: SpanPattern[]): Matched;
  /** Each pattern has a span of its own. */
  toHaveSpanInAnyOrder(...patterns: SpanPattern[]): Matched;
  /** These are all the spans, in the order of their ends. */
  toHaveSpanExactly(...patterns: SpanPattern[]): Matched;

  /** One order across logs, single measurements and span ends. Build the steps with `log`, `metric` and `span`. */
  toHaveEmittedInOrder(...patterns: EmissionPattern[]): Matched;
  /** Lint finds nothing. */
  toPassLint(options?: LintOptions): Matched;
  /** The subject, a function, calls this method on an instance of exactly this class. */
  toInvoke<T extends object>(type: Class<T>, method: MethodOf<T>, options?: InvokeOptions): Matched;
}
