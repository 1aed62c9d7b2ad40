import { OtelExpectError } from '../../records/error';
import { LIMITS, mebibytes } from '../../records/limits';

/** Input that may be sound, but passes a size limit. The receiver answers it with 413 rather than 400. */
export class TooLarge extends OtelExpectError {}

/** A fault inside a document. It gathers its path as the decoder unwinds, so that sound input pays nothing. */
export class Malformed extends Error {
  private readonly path: string[] = [];

  static within(error: unknown, name: string, index?: number): unknown {
    if (error instanceof Malformed) error.path.unshift(index === undefined ? name : `${name}[${index}]`);
    return error;
  }

  describe(): string {
    const path = this.path.length > 10 ? [...this.path.slice(0, 9), '…'] : this.path;
    return path.length === 0 ? this.message : `${path.join('.')}: ${this.message}`;
  }
}

/** Runs a decoder, and turns its fault into our error. `place` is asked only then. */
export function locating<T>(place: () => string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    throw error instanceof Malformed ? new OtelExpectError(`${place()}: ${error.describe()}`) : error;
  }
}

/** A map inside a value takes three messages a level, and a value starts at most eight messages deep. */
export function checkDepth(depth: number): void {
  if (depth > LIMITS.depth * 3 + 8) throw new Malformed(`a value is nested more than ${LIMITS.depth} levels deep`);
}

/** Estimates memory before it is taken: two bytes of input can ask for a whole object. */
export class Budget {
  private bytes = 0;
  private records = 0;

  /** `limit` is in bytes. */
  constructor(private readonly limit: number = LIMITS.heldBytes) {}

  spend(bytes: number): void {
    this.bytes += bytes;
    if (this.bytes > this.limit) {
      throw new TooLarge(`the OTLP data would take more than ${mebibytes(this.limit)} of memory; split it up`);
    }
  }

  spendOnRecord(bytes: number): void {
    if (++this.records > LIMITS.records) {
      throw new TooLarge(`the OTLP data holds more than ${LIMITS.records} records; split it up`);
    }
    this.spend(bytes);
  }
}

/** For one document's decoded form, which is held beside the input and the records made so far. */
export const documentBudget = (): Budget => new Budget(LIMITS.heldBytes / 2);
