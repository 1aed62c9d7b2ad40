import { OtelExpectError } from '@otel-expect/core';
import { ASSERTIONS, type Assertion, type AssertionCheck, customAssertion } from '@otel-expect/core/internal';
import type { ChaiPlugin } from './chai-api';
import { install, isTakenByOthers } from './install';
import { failAs } from './run';

export type { AssertionResult } from '@otel-expect/core/internal';
export type { Asserted } from './types';

const headOf = ({ name }: Assertion): string => name.split('.')[0] as string;

/** The Chai plugin: `chai.use(otelChai)`. Loading `otel-expect/mocha` does that for you. */
export const otelChai: ChaiPlugin = (chai, utils) => {
  for (const name of new Set(ASSERTIONS.map(headOf))) {
    install(
      chai,
      utils,
      name,
      ASSERTIONS.filter((assertion) => headOf(assertion) === name),
    );
  }
  failAs(chai);
};

export default otelChai;

/**
 * Makes a Chai plugin with an assertion of your own, which takes every kind of subject.
 *
 * @example
 * use(defineAssertion('audited', (telemetry, action: string) => ({
 *   pass: telemetry.logs({ attributes: { action } }).length > 0,
 *   message: `expected an audit log of ${action}`,
 *   negatedMessage: `expected no audit log of ${action}`,
 * })));
 */
export function defineAssertion<Args extends unknown[]>(name: string, check: AssertionCheck<Args>): ChaiPlugin {
  const assertion = customAssertion(name, check);
  return (chai, utils) => {
    if (isTakenByOthers(chai, name) || ASSERTIONS.some((each) => headOf(each) === name)) {
      throw new OtelExpectError(`there is an assertion named "${name}" already; choose another name`);
    }
    install(chai, utils, name, [assertion]);
  };
}
