import { type Attributes, type LogRecord, NO_ATTRIBUTES } from '../../records/types';
import { type Fields, isPlainObject, setField } from '../../records/values';
import { withoutColours } from '../text';
import { liftException } from './exception';
import { type Draft, draftLog } from './record';
import { separateRepeats } from './repeats';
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
const PYTHON_LEVEL_KEYS = ['levelname', 'levelno'];

// A field that has moved into the record is set to `undefined`, which no parser yields: deleting it is slow.
const TAKEN = undefined;

function inOrder(fields: Fields, ...names: string[]): boolean {
  const present = Object.keys(fields).filter((key) => names.includes(key));
  return names.every((name, index) => present[index] === name);
}

/** Users of other loggers also name fields `source` and `data`, so the level or the order must be lager's too. */
function isLager(fields: Fields): boolean {
  const { source, message, data, level } = fields;
  if (typeof source !== 'string' || typeof message !== 'string' || !(data === null || isPlainObject(data)))
    return false;
  if ((fields.msg ?? fields.pid ?? fields.levelname) !== undefined) return false;
  if (typeof level === 'string') return inOrder(fields, 'source', 'message', 'data');
  const number = level ?? fields.log_level;
  return typeof number === 'number' && severityOfLager(number) !== undefined;
}

function severityAt(key: string, value: unknown, lager: boolean): Severity | undefined {
  if (typeof value === 'string') return severityOfName(value);
  if (typeof value !== 'number') return undefined;
  if (key === 'levelno') return severityOfPython(value);
  if (lager) return severityOfLager(value);
  return key === 'level' ? severityOfPino(value) : undefined;
}

/**
 * Where several keys could hold the level, the others are a user's fields, and those come after the logger's own. They
 * may come first with bunyan (`v`) and structlog (`event`), which both use `level`.
 */
function levelKeysOf(fields: Fields): readonly string[] {
  for (const key in fields) {
    if (key === 'level') break;
    if (!LEVEL_KEYS.includes(key)) continue;
    if (fields.v === 0 || (fields.event !== undefined && (fields.msg ?? fields.message) === undefined)) break;
    return PYTHON_LEVEL_KEYS.includes(key) && fields[key] ? PYTHON_LEVEL_KEYS : [key, ...LEVEL_KEYS];
  }
  return LEVEL_KEYS;
}

function takeSeverity(fields: Fields, lager: boolean): Severity {
  const keys = levelKeysOf(fields);
  for (const key of keys) {
    const severity = severityAt(key, fields[key], lager);
    if (severity?.level === undefined) continue;
    fields[key] = TAKEN;
    return severity;
  }
  const key = typeof fields.level === 'string' && keys.includes('level') ? 'level' : 'levelname';
  const custom = fields[key];
  if (typeof custom !== 'string') return NO_SEVERITY;
  fields[key] = TAKEN;
  return severityOfName(custom);
}

/** Where a line has both `msg` and `message`, one is a user's field. */
function bodyKeyOf(fields: Fields, hosted: boolean): 'msg' | 'message' {
  if (fields.message === undefined) return 'msg';
  if (fields.msg === undefined || fields.levelname !== undefined) return 'message';
  const [first, last] = inOrder(fields, 'msg', 'message')
    ? (['msg', 'message'] as const)
    : (['message', 'msg'] as const);
  // pino and bunyan
  if (hosted || typeof fields.level === 'number') return last;
  // zap and slog
  if (['time', 'ts'].some((key) => timeOf(fields[key]) !== undefined && inOrder(fields, key, first))) return first;
  // logrus and winston both sort their keys, but winston calls the time `timestamp`.
  const { time, timestamp } = fields;
  return typeof time === 'string' && timeOf(time) !== undefined && timestamp === undefined ? 'msg' : 'message';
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
  const repeated = line[0] === '{' ? separateRepeats(fields, line) : undefined;
  const { level, name, logger, data } = fields;
  const lager = isLager(fields);
  const hosted = typeof fields.pid === 'number' && typeof fields.hostname === 'string';
  // Elsewhere `name` is a user's field. Even here it may be, so it stays an attribute too.
  const named = hosted || typeof level === 'number' || (fields.levelname ?? fields.asctime) !== undefined;
  const bodyKey = bodyKeyOf(fields, hosted);
  const severity = takeSeverity(fields, lager);
  const attributes: Fields = {};
  const record = draftLog(severity, fields[bodyKey], attributes);
  if (record.body !== undefined) fields[bodyKey] = TAKEN;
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
  if (repeated) Object.assign(attributes, repeated);
  if (severity === NO_SEVERITY && record.body === undefined) record.body = line;
  // winston's colours end up inside the JSON strings.
  if (typeof level === 'string' && level.includes('\x1b') && typeof record.body === 'string') {
    record.body = withoutColours(record.body);
  }
  return record;
}
