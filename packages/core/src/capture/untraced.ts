import { context, ROOT_CONTEXT } from '@opentelemetry/api';
import { suppressTracing } from '@opentelemetry/core';
import { runInFrame } from '../store/frame';

/** Runs our own I/O with instrumentation suppressed, and as part of no test or scope. */
export function untraced<T>(fn: () => T): T {
  return runInFrame({}, () => context.with(suppressTracing(ROOT_CONTEXT), fn));
}
