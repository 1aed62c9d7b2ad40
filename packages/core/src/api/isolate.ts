import { publishScope } from '../capture/scope-http';
import { currentFrame, runInFrame } from '../store/frame';
import { Journal } from '../store/journal';
import { store } from '../store/store';
import { checkFunction } from '../subject/during';
import { partHoldings } from '../subject/live';
import { makeSubject, type Telemetry } from '../subject/telemetry';
import { capture } from './wiring';

/** What one `otel.isolate` call and its async descendants emit. */
export interface Scope extends Telemetry {
  /** Send these with an HTTP request to a server in this process, and its work on the request joins the scope. */
  readonly headers: Readonly<Record<string, string>>;
}

export async function isolate(fn: (scope: Scope) => unknown): Promise<Scope> {
  checkFunction('otel.isolate', fn);
  const journal = new Journal();
  const outer = currentFrame();
  const frame = { ...outer, scopes: [...(outer.scopes ?? []), journal] };
  const { headers, withdraw } = publishScope(journal, frame);
  store.current().atEnd(withdraw);
  const scope = makeSubject({ headers: Object.freeze(headers) }, partHoldings(capture, journal, 'isolate scope'));
  await runInFrame(frame, () => (fn as (scope: Scope) => unknown)(scope));
  return scope;
}
