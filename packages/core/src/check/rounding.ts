import type { Numeric } from '../records/types';

/** The terms that a sum was made of, as far as they are known. */
export interface Terms {
  readonly count: number;
  /** The sum of their absolute values. */
  readonly magnitude: number;
}

/** Nearly any number is within rounding of some long decimal, which says nothing about what was meant. */
const MOST_DIGITS = 9;

/**
 * The sum as it would be without floating-point rounding: `wanted` if that is within the error that adding these
 * terms can make, else a short decimal that is. Two integers are never taken for each other.
 */
export function withoutRounding(sum: Numeric, wanted: unknown, terms: () => Terms): Numeric {
  if (typeof sum === 'bigint' || sum === wanted || !Number.isFinite(sum)) return sum;
  const isWhole = Number.isInteger(sum);
  if (isWhole && (typeof wanted !== 'number' || Number.isInteger(wanted))) return sum;
  const { count, magnitude } = terms();
  const error = Number.EPSILON * Math.max(count, 2) * Math.max(magnitude, Math.abs(sum));
  const isNear = (candidate: number) => Math.abs(candidate - sum) <= error;
  if (typeof wanted === 'number' && isNear(wanted)) return wanted;
  if (isWhole) return sum;
  if (isNear(0)) return 0;
  for (let digits = 1; digits <= MOST_DIGITS; digits++) {
    const rounded = Number(sum.toPrecision(digits));
    if (isNear(rounded)) return rounded;
  }
  return sum;
}
