import { types } from 'node:util';
import { mustAwait } from '../lifecycle/guards';
import { inputTooLarge } from '../read/text';
import { messageOf, OtelExpectError } from '../records/error';
import type { Holdings } from '../records/holdings';
import { LIMITS } from '../records/limits';
import { quote, showText, showValue } from '../records/show';
import { checkOptions, unknownWord } from '../records/spelling';
import type { Signal } from '../records/types';
import { isObject, typeOf } from '../records/values';
import { subjectOf, type Telemetry } from '../subject/telemetry';

/** The options of `readTelemetry`. */
export interface ReadTelemetryOptions {
  /** Skips detection. `'logs'` also reads an empty file and lines of plain text, which detection refuses. */
  readonly format?: 'logs' | 'otlp' | 'prometheus';
  /** The signal of an OTLP input, for a protobuf body that fits several. */
  readonly signal?: Signal;
}

type Source = string | { readonly href: string } | AsyncIterable<string | Uint8Array>;

const detect = () => require('../read/detect') as typeof import('../read/detect');

function checkHints(options: unknown): ReadTelemetryOptions {
  const hints: ReadTelemetryOptions = checkOptions('readTelemetry', options, ['format', 'signal']);
  const { format, signal } = hints;
  const { FORMATS } = detect();
  if (format !== undefined && !FORMATS.includes(format)) throw unknownWord('format', format, FORMATS);
  if (signal !== undefined && format !== undefined && format !== 'otlp') {
    throw new OtelExpectError(`a signal is for OTLP only, and the format is ${quote(format)}`);
  }
  return hints;
}

function pathOf(source: unknown): string {
  const href = isObject(source) && source.href;
  if (typeof href === 'string' && href.startsWith('file:///')) {
    return (require('node:url') as typeof import('node:url')).fileURLToPath(href);
  }
  if (typeof source === 'string' && /^(?!\s*\{)[^\n\0]+$/.test(source)) return source;
  throw new OtelExpectError(
    `readTelemetry takes a path, a file: URL or a readable stream, not ${showValue(source, 60)}; ` +
      "parseLogs, parseOtlp and parsePrometheus take a file's content",
  );
}

async function bytesOf(stream: AsyncIterable<unknown>): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
    if (!types.isUint8Array(bytes)) throw new OtelExpectError(`it yields ${typeOf(chunk)}, not text or bytes`);
    size += bytes.length;
    if (size > LIMITS.fileBytes) throw inputTooLarge();
    chunks.push(bytes);
  }
  return Buffer.concat(chunks, size);
}

/** What `readTelemetry`'s subject holds. */
export async function loadHoldings(source: Source, options?: ReadTelemetryOptions): Promise<Holdings> {
  const hints = checkHints(options);
  const path = isObject(source) && Symbol.asyncIterator in source ? undefined : pathOf(source);
  try {
    const fs = require('node:fs') as typeof import('node:fs');
    const stream = path === undefined ? (source as AsyncIterable<unknown>) : fs.createReadStream(path);
    return detect().readAnyFormat(await bytesOf(stream), hints);
  } catch (error) {
    const cause = error instanceof OtelExpectError ? error.message : showText(messageOf(error), 600);
    const what = path === undefined ? 'the stream' : quote(path, 300);
    throw new OtelExpectError(`cannot read ${what}: ${cause}`, { cause: error });
  }
}

/**
 * Reads a file, or a stream to its end, as a subject. The content tells the format: log lines, a golden file, OTLP as
 * JSON or protobuf, or Prometheus text, each also gzipped.
 *
 * @example
 * expect(await readTelemetry('out/traces.jsonl')).to.have.span('checkout');
 */
export function readTelemetry(source: Source, options?: ReadTelemetryOptions): Promise<Telemetry> {
  return mustAwait('readTelemetry', () => loadHoldings(source, options).then(subjectOf));
}
