import { Invocation } from '../invoke/invocation';
import { type Assertion, refuseSurplus } from './assertion';
import { emittedAssertion } from './emitted';
import { logAssertions } from './logs';
import { metricAssertions } from './metrics';
import { spanAssertions } from './spans';

const passLint: Assertion = {
  name: 'passLint',
  matcher: 'toPassLint',
  prepare({ args }) {
    refuseSurplus('passLint', args, 1);
    const { checkLintOptions, lintHoldings, reportFindings } = require('../lint') as typeof import('../lint');
    checkLintOptions(args[0]);
    return {
      evaluate(holdings) {
        const findings = lintHoldings(holdings, args[0]);
        const pass = findings.length === 0;
        return {
          pass,
          explain: () => (pass ? 'expected lint findings, but there are none' : reportFindings(findings)),
        };
      },
    };
  },
};

const invoke: Assertion = {
  name: 'invoke',
  matcher: 'toInvoke',
  prepare({ args }) {
    const invocation = new Invocation(args);
    return {
      watch: () => invocation.start(),
      evaluate: () => ({ pass: invocation.passes(), explain: () => invocation.explain() }),
    };
  },
};

/** Every assertion. */
export const ASSERTIONS: readonly Assertion[] = [
  ...logAssertions,
  ...metricAssertions,
  ...spanAssertions,
  emittedAssertion,
  passLint,
  invoke,
];
