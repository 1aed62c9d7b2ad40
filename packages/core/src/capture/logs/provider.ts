import type { Context } from '@opentelemetry/api';
import { LoggerProvider, type ReadableLogRecord } from '@opentelemetry/sdk-logs';
import { messageOf } from '../../records/error';
import { type DroppedAttribute, notes } from '../../records/notes';
import type { LogRecord } from '../../records/types';
import { store } from '../../store/store';
import { droppedAttributes, noteError } from '../dropped';
import { createLogExporter } from '../exporters';
import { forwarder } from '../globals/registry';
import type { LogProcessor } from '../sdk-types';
import { guarded, perSetup, resourceOf, Unbuffered } from '../setup';
import { Snapshot } from '../snapshot';

type Logger = ReturnType<LoggerProvider['getLogger']>;
type Scope = Parameters<LoggerProvider['getLogger']>;
type Given = Parameters<Logger['emit']>[0];

/** The `emit` under way. The SDK hands a processor neither the `Error` nor the attributes that it dropped. */
interface Emit {
  readonly given: Given;
  dropped?: DroppedAttribute[];
  cut?: boolean;
  record?: LogRecord;
}

let emitting: Emit | undefined;

const exporter = createLogExporter(
  (record) => {
    if (emitting) {
      emitting.record = record;
      noteError(record, emitting.given.exception);
      if (emitting.dropped) notes.add(record, { dropped: emitting.dropped });
      if (emitting.cut) notes.add(record, { cut: true });
    }
    store.append(record);
  },
  (signal, reason) => store.lose(signal, reason),
);

/** Exports at once. The SDK's simple processor makes promises for each log, and waits for an async resource. */
export class CaptureLogProcessor extends Unbuffered implements LogProcessor {
  constructor(private readonly inFront: readonly LogProcessor[] = []) {
    super();
  }

  onEmit(log: ReadableLogRecord, context?: Context): void {
    if (emitting) emitting.dropped = droppedAttributes(emitting.given.attributes, log.attributes);
    for (const processor of this.inFront) guarded('logs', processor, () => processor.onEmit(log, context));
    exporter.export([log]);
  }
}

const sdkProvider = perSetup(
  (setup) =>
    new LoggerProvider({ resource: resourceOf(setup), processors: [new CaptureLogProcessor(setup.logProcessors)] }),
);

function emitThrough(logger: Logger, emit: Emit): LogRecord | undefined {
  const outer = emitting;
  emitting = emit;
  try {
    logger.emit(emit.given);
    return emit.record;
  } finally {
    emitting = outer;
  }
}

/** A log on which the SDK cannot throw: no getter, no excessive depth, no invalid time. */
function defused(given: Given): Emit {
  const snapshot = new Snapshot();
  const keys = ['severityNumber', 'severityText', 'eventName', 'body', 'exception', 'attributes'];
  const copy = Object.fromEntries(keys.map((key) => [key, snapshot.field(given ?? {}, key) ?? undefined]));
  return { given: copy as Given, cut: snapshot.cut };
}

/** Returns an `emit` that goes through the real SDK into the store, never throws, and returns the record. */
export function capturingEmit(...scope: Scope): (given: object) => LogRecord | undefined {
  const logger = perSetup(() => sdkProvider().getLogger(...scope));
  return (given) => {
    try {
      return emitThrough(logger(), { given });
    } catch (error) {
      store.diagnose(`the SDK throws on this log, and would in production: ${messageOf(error)}`);
    }
    try {
      return emitThrough(logger(), defused(given));
    } catch (error) {
      store.lose('logs', `a log could not be captured: ${messageOf(error)}`);
      return undefined;
    }
  };
}

/** The global provider of one logs API. Its loggers outlive changes of set-up, and follow a provider of the user's. */
export class FacadeLoggerProvider extends Unbuffered {
  constructor(private readonly slot: 'logs' | 'oldLogs') {
    super();
  }

  getLogger(...scope: Scope): Logger {
    const emit = capturingEmit(...scope);
    const forward = forwarder(this.slot, this, (provider: LoggerProvider) => provider.getLogger(...scope));
    return {
      emit: (given) => void forward<Given, unknown>((logger) => logger.emit(given), emit, given),
      enabled: () => true,
    };
  }
}
