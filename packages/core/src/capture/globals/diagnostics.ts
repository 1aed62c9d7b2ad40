import type { DiagLogger } from '@opentelemetry/api';
import { messageOf } from '../../records/error';
import { clip } from '../../records/show';
import { store } from '../../store/store';
import { apiRegistry } from './registry';

/** Our logger, and the user's that it passes everything on to. */
const listeners = new WeakMap<object, DiagLogger | undefined>();

let onError: (text: string) => void = () => {};

function listener(inner: DiagLogger | undefined): DiagLogger {
  const method =
    (level: keyof DiagLogger) =>
    (...args: Parameters<DiagLogger['warn']>): void => {
      if (level === 'warn' || level === 'error') {
        const text = clip(args.map(messageOf).join(' '), 2000);
        store.diagnose(text);
        if (level === 'error') onError(text);
      }
      inner?.[level](...args);
    };
  const logger = {
    error: method('error'),
    warn: method('warn'),
    info: method('info'),
    debug: method('debug'),
    verbose: method('verbose'),
  };
  listeners.set(logger, inner);
  return logger;
}

/** Puts our listener in front of whatever diagnostic logger is set. */
export function listenToDiagnostics(errorHandler = onError): void {
  onError = errorHandler;
  const registry = apiRegistry();
  const current = registry?.diag as DiagLogger | undefined;
  if (registry && !(current && listeners.has(current))) registry.diag = listener(current);
}

/** Takes our listener out, so that `diag.setLogger` does not warn of overwriting a logger. */
export function stopListening(): void {
  const registry = apiRegistry();
  const current = registry?.diag as DiagLogger | undefined;
  if (registry && current && listeners.has(current)) registry.diag = listeners.get(current);
}

/** Runs a replay, whose warnings the SDK has given once already. */
export function muted<T>(fn: () => T): T {
  const registry = apiRegistry() ?? {};
  const { diag } = registry;
  registry.diag = undefined;
  try {
    return fn();
  } finally {
    registry.diag = diag;
  }
}
