import { type Context, TraceFlags } from '@opentelemetry/api';
import type { ReadableSpan, Span } from '@opentelemetry/sdk-trace';
import { type DroppedAttribute, notes } from '../../records/notes';
import type { SpanRecord } from '../../records/types';
import { isPlainObject } from '../../records/values';
import { store } from '../../store/store';
import { toSpanRecord } from '../convert-spans';
import { droppedAttributes, noteError } from '../dropped';
import { createSpanExporter } from '../exporters';
import type { SpanProcessor } from '../sdk-types';
import { guarded, Unbuffered } from '../setup';

/** What we learn about a span while it runs, and the SDK does not keep. */
interface Running {
  readonly end: (record?: SpanRecord) => void;
  dropped?: Map<string, DroppedAttribute>;
  /** The real errors, by the SDK's event. */
  errors?: Map<object, unknown>;
}

const running = new WeakMap<object, Running>();

/** Notes which of these attributes the span, or one of its events or links, did not keep. */
export function noteDropped(span: object, given: unknown, kept: object = (span as Span).attributes): void {
  const state = running.get(span);
  if (state === undefined) return;
  for (const dropped of droppedAttributes(given, kept) ?? []) {
    state.dropped ??= new Map();
    state.dropped.set(dropped.key, dropped);
  }
}

function watch(span: Span, state: Running): void {
  const { setAttribute, addEvent, addLink, recordException } = span;
  span.addEvent = (name, given, time) => {
    addEvent.call(span, name, given, time);
    if (isPlainObject(given)) noteDropped(span, given, span.events.at(-1)?.attributes ?? given);
    return span;
  };
  span.addLink = (link) => {
    addLink.call(span, link);
    noteDropped(span, link.attributes, span.links.at(-1)?.attributes ?? {});
    return span;
  };
  span.setAttribute = (key, value) => {
    setAttribute.call(span, key, value);
    if (!Object.hasOwn(span.attributes, key)) noteDropped(span, { [key]: value });
    return span;
  };
  span.recordException = (exception, time) => {
    const before = span.events.at(-1);
    recordException.call(span, exception, time);
    const event = span.events.at(-1);
    if (event === undefined || event === before) return;
    state.errors ??= new Map();
    state.errors.set(event, exception);
  };
}

const exporter = createSpanExporter(
  (record, span) => {
    const state = running.get(span);
    if (state?.dropped) notes.add(record, { dropped: [...state.dropped.values()] });
    for (const [index, event] of state?.errors ? record.events.entries() : []) {
      noteError(event, state?.errors?.get(span.events[index] as object));
    }
    if (state) state.end(record);
    else store.append(record);
  },
  (signal, reason) => store.lose(signal, reason),
);

/** Exports each sampled span as it ends, and lists the others as open. */
export class CaptureSpanProcessor extends Unbuffered implements SpanProcessor {
  constructor(private readonly inFront: readonly SpanProcessor[] = []) {
    super();
  }

  onStart(span: Span, context: Context): void {
    const state: Running = { end: store.openSpan(() => toSpanRecord(span)) };
    running.set(span, state);
    watch(span, state);
    this.#inFront((processor) => processor.onStart(span, context));
  }

  onEnding(span: Span): void {
    this.#inFront((processor) => processor.onEnding?.(span));
  }

  onEnd(span: ReadableSpan): void {
    this.#inFront((processor) => processor.onEnd(span));
    if (span.spanContext().traceFlags & TraceFlags.SAMPLED) exporter.export([span]);
    else running.get(span)?.end();
    running.delete(span);
  }

  #inFront(call: (processor: SpanProcessor) => void): void {
    for (const processor of this.inFront) guarded('spans', processor, () => call(processor));
  }
}
