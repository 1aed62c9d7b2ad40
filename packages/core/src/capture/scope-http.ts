import { subscribe } from 'node:diagnostics_channel';
import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { TextMapPropagator } from '@opentelemetry/api';
import { currentFrame, enterFrame, type Frame, runInFrame } from '../store/frame';
import type { Journal } from '../store/journal';

// A header of our own, because an instrumented client overwrites `traceparent` and `baggage`.
const HEADER = 'x-otel-expect-scope';

const frames = new Map<string, Frame>();
const ids = new WeakMap<Journal, string>();
/** For a frame that a request's header brought: the frame that the server had before. */
const displaced = new WeakMap<Frame, Frame>();
let issued = 0;

function bind(emitter: EventEmitter, frame: Frame): void {
  const { emit } = emitter;
  emitter.emit = (...args) => runInFrame(frame, () => emit.apply(emitter, args));
}

function enterScopeOfRequest(message: unknown): void {
  const { request, response } = message as { request: IncomingMessage; response: ServerResponse };
  const current = currentFrame();
  const base = displaced.get(current) ?? current;
  const scoped = frames.get(String(request.headers[HEADER]));
  if (scoped === undefined) {
    // A kept-alive connection would carry the scope of its last request.
    if (base !== current) enterFrame(base);
    return;
  }
  const frame = { ...scoped };
  displaced.set(frame, base);
  enterFrame(frame);
  // Body events come from the socket's context, which on newer Node versions is not the request's.
  bind(request, frame);
  bind(response, frame);
}

/** Returns the headers with which a request to a server in this process enters `frame`, whose last scope is `journal`. */
export function publishScope(journal: Journal, frame: Frame): { headers: Record<string, string>; withdraw(): void } {
  if (issued === 0) subscribe('http.server.request.start', enterScopeOfRequest);
  const id = `${process.pid}-${instance}-${++issued}`;
  frames.set(id, frame);
  ids.set(journal, id);
  return { headers: { [HEADER]: id }, withdraw: () => void frames.delete(id) };
}

// Jest loads us once for each file, all in one process.
const instance = Math.random().toString(36).slice(2, 8);

/** Lets an instrumented client send the header by itself. */
export const scopePropagator: TextMapPropagator = {
  inject(_context, carrier, setter) {
    const journal = currentFrame().scopes?.at(-1);
    const id = journal && ids.get(journal);
    if (id !== undefined) setter.set(carrier, HEADER, id);
  },
  extract: (context) => context,
  fields: () => [],
};
