import { expect } from 'chai';
import { checkCommon, checkConcurrent, checkLate, checkMatchers, expectResults } from './expected';
import { fixture, RUNNERS, runUnder } from './runners';

const RETRIES = {
  mocha: { args: ['--retries=1'] },
  jest: { prefix: 'jest.retryTimes(1);' },
  vitest: { args: ['--retry=1'] },
};

for (const runner of Object.keys(RUNNERS)) {
  describe(`under ${runner}`, () => {
    it('isolates, guards and explains as under every runner', () => checkCommon(runner));

    it('fails the run for what went wrong in hooks', () => checkLate(runner));

    it('loses no error of a hook, and prints its timeline', async () => {
      const { code, output, results } = await runUnder(runner, fixture('hook-errors.js'));

      for (const hook of ['beforeAll', 'beforeEach', 'afterEach', 'afterAll']) {
        expect(output + Object.values(results)).to.contain(`thrown in ${hook}`);
        expect(output).to.match(new RegExp(`timeline of .*\\s+INFO {2}"logged in ${hook}"`));
      }
      expect(results['starts from zero']).to.equal('passed');
      expect(code).not.to.equal(0);
    });

    if (runner in RETRIES) {
      it('gives a retry a clean slate, and prints no timeline before it', async () => {
        const { prefix = '', args } = RETRIES[runner];
        const run = await runUnder(runner, prefix + fixture('retry.js'), { args });

        expectResults(run, 2, {});
        expect(run.output).not.to.contain('timeline');
        expect(run.code).to.equal(0);
      });
    }

    if (runner !== 'mocha') it('gives each concurrent test its own otel', () => checkConcurrent(runner));

    if (runner === 'jest' || runner === 'vitest') it('has matchers that fit its expect', () => checkMatchers(runner));
  });
}
