import { OtelExpectError } from '../records/error';
import type { Holdings } from '../records/holdings';
import { showValue } from '../records/show';
import { currentFrame } from '../store/frame';
import { checkFunction, watch } from '../subject/during';
import type { Capture } from '../subject/live';
import { subjectMakers } from '../subject/telemetry';
import type { Assertion, Prepared } from './assertion';
import { requireHoldings } from './subject';

/** A failure's message, or `undefined` for a pass. */
export type Failure = string | undefined;

function judge(prepared: Prepared, holdings: Holdings, negated: boolean): Failure {
  const outcome = prepared.evaluate(holdings);
  if (outcome.pass === negated)
    return currentFrame().attempt?.quiet ? 'the telemetry does not match yet' : outcome.explain();
  if (!negated) outcome.commit?.();
  return undefined;
}

/** One subject and the assertions made on it in a row. A function is run once, by the first of them. */
export class Chain {
  #holdings: Holdings | Promise<Holdings> | undefined;

  constructor(
    readonly subject: unknown,
    private readonly capture: Capture,
  ) {}

  /** Gives a promise where the subject is an async function. */
  assert(assertion: Assertion, args: readonly unknown[], negated: boolean): Failure | Promise<Failure> {
    const prepared = assertion.prepare({ args, negated, subject: this.subject });
    if (prepared.watch && typeof this.subject !== 'function') {
      throw new OtelExpectError(
        `${assertion.name} needs a function to run as its subject, not ${showValue(this.subject, 80)}`,
      );
    }
    if (prepared.watch && this.#holdings) {
      throw new OtelExpectError(
        `the function has run already, and runs once for a chain; put ${assertion.name} first, and only once`,
      );
    }
    this.#holdings ??= this.#resolve(prepared);
    const holdings = this.#holdings;
    return 'then' in holdings
      ? holdings.then((held) => judge(prepared, held, negated))
      : judge(prepared, holdings, negated);
  }

  #resolve(prepared: Prepared): Holdings | Promise<Holdings> {
    const { subject } = this;
    if (typeof subject !== 'function') return requireHoldings(subject);
    if (subjectMakers.has(subject))
      throw new OtelExpectError(`${subject.name} is no telemetry; pass a subject, and call it if it makes one`);
    checkFunction('expect()', subject);
    const window = watch(this.capture, subject, prepared.watch?.());
    return 'then' in window ? window.then(({ holdings }) => holdings) : window.holdings;
  }
}
