import { OtelExpectError } from '../records/error';
import type { Holdings } from '../records/holdings';

/** What a check found, before `.not` is applied. */
export interface Outcome {
  readonly pass: boolean;
  /** Called only when the assertion fails, so after a pass it words the negated failure. */
  explain(): string;
  /** Called only when a positive assertion passes. */
  commit?(): void;
}

/** An assertion whose arguments have been checked. */
export interface Prepared {
  evaluate(holdings: Holdings): Outcome;
  /** For an assertion on a function's run. Starts watching it, and returns the function that stops. */
  watch?(): () => void;
}

/** How an assertion was called. */
export interface Call {
  readonly args: readonly unknown[];
  readonly negated: boolean;
  readonly subject: unknown;
}

/** A row of the table from which every adapter makes its assertions. */
export interface Assertion {
  /** As Chai spells it: "logged.inOrder". */
  readonly name: string;
  /** As Jest and Vitest spell it: "toHaveLoggedInOrder". */
  readonly matcher: string;
  /** Throws a usage error for bad arguments, before a function subject is run. */
  prepare(call: Call): Prepared;
}

export function refuseSurplus(name: string, args: readonly unknown[], most: number, advice = ''): void {
  if (args.length <= most) return;
  const takes = ['no arguments', 'at most one argument', 'at most two arguments'][most];
  throw new OtelExpectError(`${name} takes ${takes}, not ${args.length}${advice && `; ${advice}`}`);
}

export function refuseEmptyList(name: string, args: readonly unknown[]): void {
  if (args.length === 0)
    throw new OtelExpectError(`${name} needs at least one pattern: with none it would check nothing`);
}

/** `.not` before a list would read as "none of these" and mean "not all of these". */
export function refuseNegatedList(name: string, { args, negated }: Call, single: string): void {
  if (!negated || args.length < 2) return;
  throw new OtelExpectError(
    `.not.${name} would read as "none" but mean "not all"; write one .not.${single}(...) for each pattern`,
  );
}
