// What the adapters need. It is not public API, and may change in any release.
import './api/wiring';

export { loadLibraries } from './api/libraries';
export type { OtelMatchers } from './api/matcher-types';
export { matchersFor } from './api/matchers';
export { chainOn } from './api/wiring';
export type { Assertion } from './assertions/assertion';
export type { Chain, Failure } from './assertions/chain';
export { type AssertionCheck, type AssertionResult, customAssertion } from './assertions/custom';
export { ASSERTIONS } from './assertions/table';
export { watchApiCopies } from './capture/globals/globals';
export type { InvokeOptions } from './invoke/invocation';
export { enterStep } from './lifecycle/enter';
export { mustAwait, owe } from './lifecycle/guards';
export { beginHook, beginTest, endRun, endStep, type Runnable, type Step } from './lifecycle/lifecycle';
export type { Built, Class, EmissionPattern, NumberPattern, TextPattern } from './pattern/types';
export { assertionError, useAssertionError } from './records/failure';
export { placeAt, type Site, siteOf } from './records/site';
export { unknownWord } from './records/spelling';

/** Runs the `otel-expect` command, and resolves to its exit code. */
export function runCommand(argv: string[]): Promise<number> {
  return (require('./cli/main') as typeof import('./cli/main')).main(argv);
}
