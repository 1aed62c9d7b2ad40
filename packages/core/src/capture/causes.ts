import { relative } from 'node:path';
import { OUR_FOLDER } from '../records/error';
import { quote } from '../records/show';
import type { Signal } from '../records/types';
import { currentFrame } from '../store/frame';
import { isOfPackage, loadedModules } from './globals/modules';
import { isSdkDisabled } from './globals/refusal';
import { currentSetup } from './setup';

const LIBRARIES: Record<Signal, readonly string[]> = {
  logs: ['pino', 'winston', 'bunyan'],
  metrics: [],
  spans: ['express'],
};

let loadedEarly: string | undefined;

/** Notes a file of the project's that has loaded the API already, and so may hold a meter that is a no-op for good. */
export function noteLoadOrder(): void {
  const isApi = (module: NodeJS.Module) => isOfPackage(module, '@opentelemetry/api');
  const modules = loadedModules();
  // A module that is still loading may be the one that starts capture.
  const early = modules.find(
    (module) =>
      module.loaded &&
      !module.filename.includes('node_modules') &&
      !module.filename.startsWith(OUR_FOLDER) &&
      module.children.some(isApi),
  );
  loadedEarly = early && relative(process.cwd(), early.filename);
}

/** Why an instrument may exist that we have never heard of. */
export function loadOrderTrouble(): string | undefined {
  return (
    loadedEarly &&
    `${quote(loadedEarly)} was loaded before capture started, and a meter taken that early records nothing: load otel-expect first`
  );
}

function libraryTrouble(library: string, modules: readonly NodeJS.Module[]): string | undefined {
  const position = (name: string) => modules.findIndex((module) => isOfPackage(module, name));
  const instrumentation = `@opentelemetry/instrumentation-${library}`;
  const entry = modules[position(library)];
  const hasTransport = library === 'winston' && position('@opentelemetry/winston-transport') >= 0;
  if (entry === undefined || hasTransport) return undefined;
  if (position(instrumentation) < 0) return `${library} is loaded, but ${instrumentation} is not`;
  if (position(instrumentation) > position(library)) return `${library} was loaded before its instrumentation`;
  if (!modules.some(({ children }) => children.includes(entry))) {
    return `${library} was imported by an ES module, which its instrumentation sees only through the loader hook`;
  }
  return library === 'winston'
    ? 'winston sends no logs unless @opentelemetry/winston-transport is installed'
    : undefined;
}

function knownCauses(signal: Signal): (string | false | undefined)[] {
  const { LOG_LEVEL, JEST_WORKER_ID } = process.env;
  const modules = loadedModules();
  return [
    signal === 'metrics' && loadOrderTrouble(),
    ...(JEST_WORKER_ID === undefined ? LIBRARIES[signal] : []).map((library) => libraryTrouble(library, modules)),
    JEST_WORKER_ID !== undefined && 'auto-instrumentation cannot patch the modules that Jest loads',
    signal === 'logs' && LOG_LEVEL && `LOG_LEVEL is ${quote(LOG_LEVEL, 20)}, which may silence the service's logger`,
    signal === 'spans' && currentSetup().sampler && 'the sampler given to configure() may have dropped them',
    isSdkDisabled() && 'OTEL_SDK_DISABLED is true, so a NodeSDK of the service enables no instrumentation',
  ];
}

const USUAL: Record<Signal, readonly string[]> = {
  logs: ['the logger is silenced by its level, or is not connected to OpenTelemetry'],
  metrics: ['the service took its meter before capture started: load otel-expect first'],
  spans: ['the span has not ended, or the instrumentation was enabled after its library loaded'],
};

/** Why a signal may be empty: what we can tell from the process, else the usual reasons. */
export function likelyCauses(signal: Signal): string[] {
  const timing = currentFrame().attempt
    ? 'the code did not run in time'
    : 'the code has not run yet: await it, or use otel.waitFor';
  const known = knownCauses(signal).filter((cause): cause is string => Boolean(cause));
  return [...(known.length > 0 ? known : USUAL[signal]), timing];
}
