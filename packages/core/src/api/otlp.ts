import { holdingsOf } from '../records/holdings';
import type { Signal } from '../records/types';
import { subjectOf, type Telemetry } from '../subject/telemetry';

/** Options of `parseOtlp()`. */
export interface OtlpOptions {
  /** The signal to read. Needed for an input that may be empty, and for a protobuf body that fits several. */
  readonly signal?: Signal;
}

/**
 * Reads OTLP into a subject: JSON, as one document or one a line, or protobuf, also with the Collector's length
 * prefixes; gzipped or not. Metrics hold all that was recorded over the input's exports.
 *
 * @throws OtelExpectError where the input cannot be read, with the place and the cause.
 * @example
 * expect(parseOtlp(readFileSync('traces.jsonl'))).to.have.span('POST /orders');
 */
export function parseOtlp(input: string | Uint8Array, options?: OtlpOptions): Telemetry {
  const { readOtlp } = require('../read/otlp') as typeof import('../read/otlp');
  return subjectOf(holdingsOf('this OTLP input', readOtlp(input, options)));
}
