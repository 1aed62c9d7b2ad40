import { OtelExpectError } from '../records/error';
import { assertionError } from '../records/failure';
import type { Holdings } from '../records/holdings';
import type { Level } from '../records/levels';
import { warnOnce } from '../records/output';
import type { LogRecord } from '../records/types';
import { reportShown, reportUnexpected } from '../report/expected';
import { reportTimeline } from '../report/timeline';
import { runInFrame } from '../store/frame';
import type { Journal } from '../store/journal';
import type { Slate } from '../store/slate';
import { markExpected, unexpectedLogs } from './expected';
import { takeDebts } from './guards';
import { type Layer, type Settings, settingsOf, showLevel } from './settings';

/** What the lifecycle needs from the parts that it may not import. */
export interface Wiring {
  holdingsOf(journal: Journal): Holdings;
  /** The layers in force, or their settings, have changed. */
  apply(layers: readonly Layer[], settings: Settings): void;
  withoutSpan<T>(fn: () => T): T;
  /** What a failed test's author should know about the capture. */
  advice(): string | undefined;
  /** A further check of each test that has passed. Returns its failure's message. */
  check(holdings: Holdings, settings: Settings): string | undefined;
}

/** A failure that no test could take. */
export interface LateProblem {
  readonly where: string;
  readonly message: string;
}

function print(text: string | undefined): void {
  if (text !== undefined) process.stderr.write(`${text}\n`);
}

/** A running test with its per-test hooks, a suite-level hook, or the time between them. */
export class Step {
  readonly #holdings: Holdings;
  /** Logs that the test's own verdict has covered. */
  #judged = 0;
  #hasRun = false;

  constructor(
    readonly slate: Slate,
    /** From the process's to the one that `configure` writes to. */
    readonly layers: readonly Layer[],
    /** For output: `the test "pays"`. */
    private readonly where: () => string,
    private readonly wiring: Wiring,
  ) {
    this.#holdings = wiring.holdingsOf(slate.whole);
  }

  /** Runs a test or hook function, so that its async work is known to have begun here. */
  run<T>(fn: () => T): T {
    const isFirst = !this.#hasRun;
    this.#hasRun = true;
    // A `done` that was called inside a span leaves that span active in the runner, and so in every later test.
    return runInFrame({ slate: this.slate }, isFirst ? () => this.wiring.withoutSpan(fn) : fn);
  }

  /** Runs the runner's own continuation as part of no test. Async context of the user's own flows on, as without us. */
  leave<T>(fn: () => T): T {
    return runInFrame({}, fn);
  }

  /** Call when the test function has ended. Returns the error that should fail a test which has passed so far. */
  judge(hasPassed: boolean): Error | undefined {
    const [debt] = takeDebts(this.slate);
    this.slate.failed = !hasPassed;
    this.#judged = this.slate.whole.logs.length;
    if (!hasPassed || debt) return hasPassed ? debt : undefined;
    try {
      const settings = settingsOf(this.layers);
      const message = this.#unexpected(settings, 0) ?? this.wiring.check(this.#holdings, settings);
      return message === undefined ? undefined : withoutOurFrames(assertionError(message));
    } catch (error) {
      return error as Error;
    }
  }

  /** Prints what should be seen, and returns what went wrong too late for a verdict. */
  finish(hasFailed: boolean): LateProblem | undefined {
    const settings = settingsOf(this.layers);
    try {
      const level = showLevel(settings);
      if (hasFailed) print(reportTimeline(this.#holdings, this.where()));
      const advice = hasFailed ? this.wiring.advice() : undefined;
      if (advice !== undefined) warnOnce(advice);
      const shown = hasFailed || level === 'silent' ? [] : this.#logsAt(level, settings);
      if (shown.length > 0) print(reportShown(shown, this.where()));
      const message = this.#unexpected(settings, this.#judged);
      // An enclosing test holds these logs too, and must not answer for them again.
      if (settings.failOn || shown.length > 0) markExpected(this.slate.whole.logs);
      const after = this.#judged > 0 || this.slate.title !== undefined ? 'the hooks of ' : '';
      return message === undefined ? undefined : { where: after + this.where(), message };
    } catch (error) {
      return { where: this.where(), message: (error as Error).message };
    }
  }

  #logsAt(level: Level, { allow }: Settings, from = 0): LogRecord[] {
    const { logs } = this.slate.whole;
    return logs.length === from
      ? []
      : unexpectedLogs({ ...this.#holdings, logs: () => logs.slice(from) }, level, allow);
  }

  #unexpected(settings: Settings, from: number): string | undefined {
    const { failOn } = settings;
    if (!failOn) return undefined;
    const logs = this.#logsAt(failOn, settings, from);
    if (logs.length > 0) return reportUnexpected(logs, failOn);
    const { losses } = this.slate.whole;
    if (losses.logs !== undefined && from === 0) throw new OtelExpectError(`failOn cannot be checked: ${losses.logs}`);
    const refusal = this.slate.title === undefined ? undefined : this.#holdings.refusal('logs');
    if (refusal !== undefined && losses.logs === undefined) warnOnce(`failOn misses errors while ${refusal}`);
    return undefined;
  }
}

/** A guard's failure has no line in the test to point at. */
export function withoutOurFrames(error: Error): Error {
  error.stack = `${error.name}: ${error.message}`;
  return error;
}
