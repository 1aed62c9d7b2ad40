import { type Attributes, type LogRecord, NO_ATTRIBUTES } from '../../records/types';
import { type Fields, isPlainObject, setField } from '../../records/values';
import { withoutColours } from '../text';
import { liftException } from './exception';
import { type Draft, draftLog } from './record';
import {
  NO_SEVERITY,
  type Severity,
  severityOfLager,
  severityOfName,
  severityOfPino,
  severityOfPython,
} from './severity';
import { timeOf } from './time';

const LEVEL_KEYS = ['level', 'levelname', 'log_level', 'severity', 'lvl', 'log.level', 'levelno'];
const TIME_KEYS = ['time', 'ts', 'timestamp', '@timestamp', 'asctime'];
const OPENING_LEVEL = /^\{(?:"time":"[^"]{1,40}",)?"level":(?:([1-9]\d)|"([\w+-]{1,20})"),/;

// A field that has moved into the record is set to `undefined`, which no parser yields: deleting it is slow.
const TAKEN = undefined;

const isLager = ({ source, message, data }: Fields): boolean =>
  typeof source === 'string' && typeof message === 'string' && (data === null || isPlainObject(data));

function severityAt(key: string, value: unknown, lager: boolean): Severity | undefined {
  if (typeof value === 'string') return severityOfName(value);
  if (typeof value !== 'number') return undefined;
  if (key === 'levelno') return severityOfPython(value);
  if (lager) return severityOfLager(value);
  return key === 'level' ? severityOfPino(value) : undefined;
}

function takeSeverity(fields: Fields, line: string, lager: boolean): Severity {
  for (const key of LEVEL_KEYS) {
    const severity = severityAt(key, fields[key], lager);
    if (severity?.level === undefined) continue;
    fields[key] = TAKEN;
    return severity;
  }
  // pino, zap and slog repeat the key for a user's field named `level`, and parsing keeps only that one.
  const [, number, name] = OPENING_LEVEL.exec(line) ?? [];
  const first = severityAt('level', name ?? Number(number), false);
  if (first?.level !== undefined) return first;
  const key = typeof fields.level === 'string' ? 'level' : 'levelname';
  const custom = fields[key];
  if (typeof custom !== 'string') return NO_SEVERITY;
  fields[key] = TAKEN;
  return severityOfName(custom);
}

function takeBody(fields: Fields): unknown {
  const { msg, message } = fields;
  // Where a line has both, one is a user's field. The loggers that write `msg` call the time `time` or `ts`.
  if (msg !== undefined && (message === undefined || (fields.time ?? fields.ts) !== undefined)) {
    fields.msg = TAKEN;
    return msg;
  }
  if (message !== undefined) fields.message = TAKEN;
  return message;
}

function takeTime(fields: Fields): number | undefined {
  for (const key of TIME_KEYS) {
    const time = timeOf(fields[key]);
    if (time === undefined) continue;
    fields[key] = TAKEN;
    return time;
  }
  return undefined;
}

let lastResource: Attributes = NO_ATTRIBUTES;

function takeResource(fields: Fields): Attributes {
  const { pid, hostname } = fields;
  if (lastResource['process.pid'] !== pid || lastResource['host.name'] !== hostname) {
    lastResource = Object.freeze({ 'host.name': hostname, 'process.pid': pid });
  }
  fields.pid = fields.hostname = TAKEN;
  if (fields.v === 0) fields.v = TAKEN;
  return lastResource;
}

/** logfmt has turned an id of decimal digits into a number. All zeros is how a logger says that there is no span. */
function idOf(value: unknown, length: number): string | undefined {
  const text = typeof value === 'object' ? '' : String(value);
  return text.length === length && /^(?!0+$)[\da-f]+$/i.test(text) ? text.toLowerCase() : undefined;
}

/** Moves trace context into the record and the rest into its attributes. */
function distribute(fields: Fields, record: Draft, attributes: Fields): void {
  let mayHoldError = false;
  for (const key in fields) {
    const value = fields[key];
    if (value === TAKEN) continue;
    switch (key) {
      case 'trace_id':
      case 'trace-id':
      case 'trace.id':
      case 'traceId':
      case 'traceID':
      case 'otelTraceID':
        if (record.traceId !== undefined) break;
        record.traceId = idOf(value, 32);
        if (record.traceId !== undefined) continue;
        break;
      case 'span_id':
      case 'span-id':
      case 'span.id':
      case 'spanId':
      case 'spanID':
      case 'otelSpanID':
        if (record.spanId !== undefined) break;
        record.spanId = idOf(value, 16);
        if (record.spanId !== undefined) continue;
        break;
      case 'trace_flags':
      case 'traceFlags':
        if (typeof value === 'object' || !/^[\da-f]{1,2}$/i.test(String(value))) break;
        record.traceFlags = Number.parseInt(String(value), 16);
        continue;
      case 'err':
      case 'error':
      case 'stack':
      case 'exc_info':
      case 'exception':
        mayHoldError = true;
    }
    setField(attributes, key, value);
  }
  if (mayHoldError) liftException(attributes);
}

/** The record for the parsed fields of `line`, whichever logger wrote it. Uses the fields up. */
export function logOfFields(fields: Fields, line: string): LogRecord {
  const { level, name, logger, data } = fields;
  const lager = isLager(fields);
  const hosted = typeof fields.pid === 'number' && typeof fields.hostname === 'string';
  // Elsewhere `name` is a user's field. Even here it may be, so it stays an attribute too.
  const named = hosted || typeof level === 'number' || (fields.levelname ?? fields.asctime) !== undefined;
  const severity = takeSeverity(fields, line, lager);
  const attributes: Fields = {};
  const record = draftLog(severity, takeBody(fields), attributes);
  record.time = takeTime(fields);
  if (hosted) record.resource = takeResource(fields);
  if (lager) {
    record.source = fields.source as string;
    fields.source = fields.data = TAKEN;
  } else if (named && typeof name === 'string') {
    record.source = name;
  } else if (typeof logger === 'string') {
    record.source = logger;
    fields.logger = TAKEN;
  }
  distribute(fields, record, attributes);
  if (lager && isPlainObject(data)) distribute(data, record, attributes);
  if (severity === NO_SEVERITY && record.body === undefined) record.body = line;
  // winston's colours end up inside the JSON strings.
  if (typeof level === 'string' && level.includes('\x1b') && typeof record.body === 'string') {
    record.body = withoutColours(record.body);
  }
  return record;
}
