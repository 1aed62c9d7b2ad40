import type { SpanRecord } from '../records/types';

/** One way in which a value fails a pattern. */
export interface Difference {
  /** Keys and indexes from the record down to the value. A `label` names an item of a list, such as a child span. */
  readonly path: readonly (string | number | { readonly label: string })[];
  /** The pattern's description. */
  readonly expected: string;
  readonly actual: unknown;
  /** Stands for `actual` where that is no single value: "only 2 children". */
  readonly found?: string;
  /** The literal that was asked for, to tell apart two values that print alike. */
  readonly literal?: unknown;
  /** The keys of the object from which the value is missing. */
  readonly siblings?: readonly string[];
  /** How much this counts against a record in the search for the nearest; 1 unless given. */
  readonly weight?: number;
  /** The span that differs, where that is not the one being matched. */
  readonly span?: SpanRecord;
}

/** @internal */
export interface MatcherParts {
  describe(): string;
  /** A missing value is `undefined`. */
  test(value: unknown): boolean;
  /** Where the pattern can say more than "this differs". Called only for a value that fails. */
  diff?(value: unknown): Difference[];
  /** The same matcher over other operands, for keys whose literals are checked and normalised. */
  remap?(convert: (operand: unknown) => unknown): Matcher;
}

/** A value pattern made by `match`. */
export class Matcher {
  readonly #parts: MatcherParts;
  /** @internal */
  readonly test: (value: unknown) => boolean;

  /** @internal */
  constructor(parts: MatcherParts) {
    this.#parts = parts;
    this.test = parts.test;
  }

  /** @internal Empty for a value that passes. */
  diff(actual: unknown): Difference[] {
    if (this.test(actual)) return [];
    const precise = this.#parts.diff?.(actual) ?? [];
    return precise.length > 0 ? precise : [{ path: [], expected: this.toString(), actual }];
  }

  /** @internal */
  remap(convert: (operand: unknown) => unknown): Matcher {
    return this.#parts.remap?.(convert) ?? this;
  }

  /** How failures show this matcher. */
  toString(): string {
    return this.#parts.describe();
  }
}

/** The same differences, seen from one step further up. */
export function below(step: Difference['path'][number], differences: readonly Difference[]): Difference[] {
  return differences.map((difference) => ({ ...difference, path: [step, ...difference.path] }));
}

export const costOf = (differences: readonly Difference[]): number =>
  differences.reduce((cost, { weight = 1 }) => cost + weight, 0);
