import { OtelExpectError } from '../../records/error';
import { LIMITS, mebibytes, textBytes } from '../../records/limits';
import { type LogRecord, NO_ATTRIBUTES } from '../../records/types';
import { forEachLine } from '../lines';
import { decodeText, surplusBytes, withoutColours } from '../text';
import { logOfFields } from './fields';
import { hasGoldenHeader, looksLikeTruthLine, readGoldenLine, readTruthLine } from './golden-line';
import { parseObject, type Tally } from './json';
import { parseLogfmt } from './logfmt';
import { draftLog } from './record';
import { NO_SEVERITY } from './severity';

const RECORD_BYTES = 160;
/** A key that no earlier log has costs the engine new object shapes. One log in `SAMPLED` is searched for such keys. */
const [NEW_KEY_BYTES, MOST_NEW_KEYS, SAMPLED] = [250, 50, 31];

/** Reads one line of some format. `undefined` is a line that holds no record. */
export type LineReader = (line: string, tally: Tally) => LogRecord | undefined;

function readStructured(line: string, tally: Tally): LogRecord | undefined {
  try {
    if (line[0] === '{') return line.endsWith('}') ? logOfFields(parseObject(line, tally), line) : undefined;
    if (looksLikeTruthLine(line)) return readTruthLine(line, tally);
  } catch (error) {
    // A line that is no JSON is kept as text. Only a size limit is an error.
    if (error instanceof OtelExpectError && error.cause === undefined) throw error;
    return undefined;
  }
  const fields = parseLogfmt(line, tally);
  return fields && logOfFields(fields, line);
}

/**
 * One line of any logger as a record, or `undefined` for a blank line. A line in no known format is a record with
 * no level. Throws only for a line past a size limit.
 */
export function readLogLine(line: string, tally: Tally = { bytes: 0 }): LogRecord | undefined {
  const text = withoutColours(line);
  const trimmed = text.trim();
  if (trimmed === '') return undefined;
  return readStructured(trimmed, tally) ?? draftLog(NO_SEVERITY, text.trimEnd(), NO_ATTRIBUTES);
}

/** Reads the lines under a golden file's header, which is a comment like any other. */
export const goldenLineReader: LineReader = (line, tally) => {
  const trimmed = withoutColours(line).trim();
  return trimmed === '' || trimmed[0] === '#' ? undefined : readGoldenLine(trimmed, tally);
};

/** The records of one file or stream, within the limits on their number and size. */
export class LogCollector {
  readonly logs: LogRecord[] = [];
  readonly #read: LineReader;
  readonly #tally: Tally;
  readonly #keys = new Set<string>();

  /** `bytes` of the limit on memory are taken already. */
  constructor(read: LineReader = readLogLine, bytes = 0) {
    this.#tally = { bytes };
    this.#read = read;
  }

  /** Keeps and returns the line's record, if it has one. An error names the line's number. */
  add(line: string, number: number): LogRecord | undefined {
    try {
      const record = this.#read(line, this.#tally);
      if (record !== undefined) this.#keep(record, textBytes(line));
      return record;
    } catch (error) {
      throw error instanceof OtelExpectError ? new OtelExpectError(`line ${number}: ${error.message}`) : error;
    }
  }

  #weighNewKeys({ attributes }: LogRecord): void {
    const fresh = Object.keys(attributes)
      .filter((key) => !this.#keys.has(key))
      .slice(0, MOST_NEW_KEYS);
    for (const key of fresh) this.#keys.add(key);
    this.#tally.bytes += fresh.length * NEW_KEY_BYTES * SAMPLED;
  }

  #keep(record: LogRecord, bytes: number): void {
    if (this.logs.length >= LIMITS.records) {
      throw new OtelExpectError(`there are more logs than the limit of ${LIMITS.records}`);
    }
    this.#tally.bytes += RECORD_BYTES + bytes;
    if (this.logs.length % SAMPLED === SAMPLED - 1) this.#weighNewKeys(record);
    if (this.#tally.bytes > LIMITS.heldBytes) {
      throw new OtelExpectError(`the logs take more memory than the limit of ${mebibytes(LIMITS.heldBytes)}`);
    }
    this.logs.push(record);
  }
}

/** Every record of a log file, a truth file or a golden file. */
export function readLogs(input: string | Uint8Array): LogRecord[] {
  const text = decodeText(input);
  const collector = new LogCollector(hasGoldenHeader(text) ? goldenLineReader : readLogLine, surplusBytes(text));
  forEachLine(text, (line, number) => collector.add(line, number));
  return collector.logs;
}
