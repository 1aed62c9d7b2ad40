import { metrics, trace } from '@opentelemetry/api';
import { logs } from '@opentelemetry/api-logs';

// Made at module level, as a service makes them.
export const logger = logs.getLogger('shop', '1.2.0');
export const meter = metrics.getMeter('shop', '1.2.0');
export const tracer = trace.getTracer('shop', '1.2.0');

const SEVERITIES = { trace: 1, debug: 5, info: 9, warn: 13, error: 17, fatal: 21 };

export function emit(level, body, attributes?, rest?) {
  logger.emit({ severityNumber: SEVERITIES[level], body, attributes, ...rest });
}

/** Runs `fn` inside an active span, and ends the span. */
export function inSpan(name, options = {}, fn: (span) => void = () => {}) {
  tracer.startActiveSpan(name, options, (span) => {
    fn(span);
    span.end();
  });
}

/** Adds an observable's callback for the running test. Call `removeCallbacks` after each. */
export function observe(instrument, callback) {
  instrument.addCallback(callback);
  added.push(() => instrument.removeCallback(callback));
}

const added: (() => void)[] = [];

export function removeCallbacks() {
  for (const remove of added.splice(0)) remove();
}
