import { types } from 'node:util';
import { OtelExpectError } from '../../records/error';
import type { Records } from '../../records/holdings';
import { LIMITS, textBytes } from '../../records/limits';
import { checkOptions, unknownWord } from '../../records/spelling';
import { type LogRecord, SIGNALS, type Signal, type SpanRecord } from '../../records/types';
import { bufferOf } from '../../records/values';
import { decodeText, inputTooLarge, surplusBytes, withoutColours } from '../text';
import type { Batch } from './batch';
import { binaryForm } from './detect';
import { framedBatches, jsonBatches, protobufBatch } from './documents';
import { Budget } from './faults';
import { gunzip, isGzip } from './gzip';
import { MetricStreams } from './streams';

export { looksLikeOtlp } from './detect';

function signalOf(options: unknown): Signal | undefined {
  const { signal } = checkOptions('parseOtlp', options, ['signal']);
  if (signal === undefined || SIGNALS.includes(signal as Signal)) return signal as Signal | undefined;
  throw unknownWord('signal', signal, SIGNALS, signal === 'traces' ? 'spans' : undefined);
}

function textBatches(text: string, budget: Budget): Iterable<Batch> {
  // Taking the colours out makes a copy.
  budget.spend(surplusBytes(text) + (text.includes('\x1b') ? textBytes(text) : 0));
  return jsonBatches(withoutColours(text), budget, 'refuse');
}

function batchesOf(input: string | Uint8Array, signal: Signal | undefined): Iterable<Batch> {
  const budget = new Budget();
  if (!types.isUint8Array(input)) {
    const text = decodeText(input);
    if (binaryForm(Buffer.from(text.slice(0, 4096))) === undefined) return textBatches(text, budget);
    throw new OtelExpectError('this is OTLP protobuf that was read as text, which spoils it; pass the bytes instead');
  }
  if (input.length > LIMITS.fileBytes) throw inputTooLarge();
  const bytes = isGzip(input) ? gunzip(input, LIMITS.fileBytes) : bufferOf(input);
  const form = binaryForm(bytes);
  if (form === 'zstd') throw new OtelExpectError('the input is compressed with zstd; only gzip can be read');
  if (form === 'framed') return framedBatches(bytes, signal, budget);
  if (form === 'protobuf') return [protobufBatch(bytes, signal, budget)];
  return textBatches(decodeText(bytes), budget);
}

/**
 * Reads OTLP/JSON or protobuf, gzipped or not. A signal that the input does not name is left out, and so is any other
 * than `options.signal`. Metrics hold all that was recorded over the input's exports.
 */
export function readOtlp(input: string | Uint8Array, options?: { readonly signal?: Signal }): Records {
  const wanted = signalOf(options);
  const found = new Set<Signal>();
  const logs: LogRecord[] = [];
  const spans: SpanRecord[] = [];
  const streams = new MetricStreams();
  for (const batch of batchesOf(input, wanted)) {
    for (const signal of SIGNALS) if (batch[signal]) found.add(signal);
    for (const log of batch.logs ?? []) logs.push(log);
    for (const span of batch.spans ?? []) spans.push(span);
    streams.advance(batch.metrics ?? []);
  }
  if (wanted === undefined && found.size === 0) {
    throw new OtelExpectError("the input holds no OTLP data; if it may be empty, name its signal: { signal: 'logs' }");
  }
  if (wanted !== undefined && found.size > 0 && !found.has(wanted)) {
    throw new OtelExpectError(`the OTLP input holds ${[...found].join(' and ')}, and no ${wanted}`);
  }
  const all = { logs, metrics: streams.whole(), spans };
  return Object.fromEntries((wanted ? [wanted] : [...found]).map((signal) => [signal, all[signal]]));
}
