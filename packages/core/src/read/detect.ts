import { OtelExpectError } from '../records/error';
import { type Holdings, holdingsOf } from '../records/holdings';
import { LIMITS } from '../records/limits';
import { quote } from '../records/show';
import { type LogRecord, NO_ATTRIBUTES, type Signal } from '../records/types';
import { readLogLine, readLogs } from './logs';
import { hasGoldenHeader } from './logs/golden-line';
import { looksLikeOtlp, readOtlp } from './otlp';
import { gunzip, isGzip } from './otlp/gzip';
import { looksLikePrometheus, readPrometheus } from './prometheus';
import { decodeText } from './text';

export const FORMATS = ['logs', 'otlp', 'prometheus'] as const;

/** What the caller knows about the input. A signal implies OTLP. */
export interface Hints {
  readonly format?: (typeof FORMATS)[number];
  readonly signal?: Signal;
}

/** Any JSON object and any `a=b` has fields. A logger's line has a level, a time or a message too. */
function isLoggers({ severityText, time, body, attributes }: LogRecord): boolean {
  if (severityText !== undefined || time !== undefined) return true;
  return attributes !== NO_ATTRIBUTES && !(typeof body === 'string' && /^(?:\{|[^\s=]+=)/.test(body));
}

/** A banner above a logger's lines may look like the start of a scrape. One that declares a type is a scrape. */
function isScrape(text: string): boolean {
  if (!looksLikePrometheus(text)) return false;
  const head = text.slice(0, 65_536);
  if (/^#[ \t]*TYPE[ \t]+\S+[ \t]+(?:counter|gauge|histogram|summary|untyped)\s*$/m.test(head)) return true;
  return !head.split(/[\r\n]+/).some((line) => {
    const log = readLogLine(line);
    return log !== undefined && isLoggers(log);
  });
}

function unknownFormat(text: string): OtelExpectError {
  const start = text.trimStart().slice(0, 60);
  return new OtelExpectError(
    `cannot tell the format: ${start === '' ? 'the input is empty' : `the input starts with ${quote(start)}`}. ` +
      'Tried OTLP protobuf, OTLP/JSON, Prometheus text, and logs as JSON lines, logfmt or a golden file. ' +
      'For plain lines of text, set the format to "logs"',
  );
}

/** Reads any format that we know, gzipped or not. */
export function readAnyFormat(input: Uint8Array, { signal, format = signal && 'otlp' }: Hints = {}): Holdings {
  const bytes = isGzip(input) ? gunzip(input, LIMITS.fileBytes) : input;
  if (format === undefined ? looksLikeOtlp(bytes) : format === 'otlp') {
    return holdingsOf('this OTLP input', readOtlp(bytes, { signal }));
  }
  const text = decodeText(bytes);
  if (format === undefined ? isScrape(text) : format === 'prometheus') {
    return holdingsOf('a Prometheus scrape', { metrics: readPrometheus(text) }, 'prometheus');
  }
  const logs = readLogs(text);
  if (format === undefined && !logs.some(isLoggers) && !hasGoldenHeader(text)) throw unknownFormat(text);
  return holdingsOf('a log file', { logs });
}
