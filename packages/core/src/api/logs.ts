import type { Writable } from 'node:stream';
import { messageOf, OtelExpectError } from '../records/error';
import { holdingsOf } from '../records/holdings';
import { quote } from '../records/show';
import { store } from '../store/store';
import { makeSubject, subjectMakers, subjectOf, type Telemetry } from '../subject/telemetry';

/** A stream for a logger to write to, and the subject that holds what it wrote. */
export type LogSink = Writable & Telemetry;

const FILE_NAME = /^[^\s{"=]{1,300}\.(?:log|jsonl?|ndjson|golden|txt|out|gz)$/i;

const logReader = () => require('../read/logs') as typeof import('../read/logs');

/** Each of these would read as lines with no level, on which every negated assertion passes. */
function refuseOtherInput(input: string | Uint8Array): void {
  const { looksLikeOtlp } = require('../read/otlp/detect') as typeof import('../read/otlp/detect');
  const { isGzip } = require('../read/otlp/gzip') as typeof import('../read/otlp/gzip');
  if (typeof input === 'string' && FILE_NAME.test(input)) {
    throw new OtelExpectError(`parseLogs takes a file's content, and ${quote(input)} is a path; use readTelemetry()`);
  }
  if (typeof input !== 'string' && isGzip(input)) {
    throw new OtelExpectError('parseLogs takes text, and this is gzip data; use readTelemetry()');
  }
  if (looksLikeOtlp(input)) throw new OtelExpectError('parseLogs takes log lines, and this is OTLP; use parseOtlp()');
}

/**
 * Reads a logger's output as a subject: JSON lines (pino, bunyan, winston, zap, logrus, slog, python-json-logger,
 * lager), logfmt, or a golden file. Blank lines are skipped, and any other line is a record with no level.
 *
 * @example
 * expect(parseLogs(stdout)).to.have.logged({ level: 'warn', attributes: { status: 429 } });
 */
export function parseLogs(input: string | Uint8Array): Telemetry {
  const { decodeText } = require('../read/text') as typeof import('../read/text');
  const text = decodeText(input);
  refuseOtherInput(input);
  return subjectOf(holdingsOf('a log file', { logs: logReader().readLogs(text) }));
}

/**
 * A `Writable` for pino, winston or bunyan that holds the lines written to it, read as `parseLogs` reads them. Like
 * `otel`, it starts every test empty. Its logs do not join `otel`.
 *
 * @example
 * const sink = logSink();
 * pino(sink).info('ready');
 * expect(sink).to.have.logged('ready');
 */
export function logSink(...surplus: never[]): LogSink {
  if (surplus.length > 0) throw new OtelExpectError('logSink takes no arguments; pass the sink to the logger');
  const { Writable } = require('node:stream') as typeof import('node:stream');
  const { LineSplitter } = require('../read/lines') as typeof import('../read/lines');
  const { LogCollector } = logReader();
  const current = store.perTest(() => ({ collector: new LogCollector(), loss: undefined as string | undefined }));
  // A limit must not throw into the service that is logging. The next assertion reports it.
  const guarded = (act: () => void): void => {
    try {
      act();
    } catch (error) {
      current().loss ??= `the log sink lost a line: ${messageOf(error)}`;
    }
  };
  const lines = new LineSplitter((line, number) => guarded(() => current().collector.add(line, number)));
  const take = (act: () => void, done: () => void): void => {
    guarded(act);
    store.notify();
    done();
  };
  const stream = new Writable({
    write: (chunk: Buffer, _encoding, done) => take(() => lines.push(chunk), done),
    final: (done) => take(() => lines.end(), done),
  });
  const base = holdingsOf('a log sink', { logs: [] });
  return makeSubject(stream, {
    ...base,
    refusal: (signal) => base.refusal(signal) ?? current().loss,
    logs: () => current().collector.logs,
    causes: () => ["the logger writes to another stream, or its level is above the log's"],
    remarks: () => (lines.rest === '' ? [] : [`the sink has a line that has not ended: ${quote(lines.rest)}`]),
  });
}

subjectMakers.add(logSink);
