import { expect } from 'chai';
import { expectResults, lineOf, take, UNEXPECTED } from './expected';
import { fixture, runUnder } from './runners';

const config = (options) => ({
  files: { 'jest.config.json': JSON.stringify({ transform: {}, watchman: false, ...options }) },
});

describe('otel-expect/jest', () => {
  describe('in the sandbox', () => {
    let run;
    let taken;
    before(async () => {
      run = await runUnder('jest', fixture('jest.js'));
      taken = {
        timeOut: take(run, 'times out'),
        lint: take(run, 'is linted'),
        instrumented: take(run, 'is out of the reach of auto-instrumentation'),
      };
    });

    it('copes with done, fake timers, resetModules and the other realm', () => {
      expectResults(run, 12, { 'is guarded': UNEXPECTED, 'is to do': 'todo' });
    });

    it("points a guard's failure at its test", () => {
      expect(run.stacks['is guarded']).to.contain(`line ${lineOf('jest.js', 'is guarded')}`);
    });

    it('prints the timeline of a test that timed out', () => {
      expect(taken.timeOut).to.contain('Exceeded timeout of 20 ms');
      expect(run.output).to.match(/timeline of the test "endings times out"\s+INFO {2}"waiting"/);
    });

    it('lints between tests', () => {
      expect(taken.lint).to.contain('otel/description orders: has no description');
    });

    it('names Jest first when auto-instrumentation captured nothing', () => {
      expect(taken.instrumented).to.match(
        /no logs were captured.*\n +- auto-instrumentation cannot patch the modules that Jest loads/,
      );
    });
  });

  it('works without injected globals, with modules reset and timers faked for every test', async () => {
    const source = `const { it, expect } = require('@jest/globals');
      for (const name of ['a', 'b']) it(name, async () => { info(name); await otel.waitFor(() => expect(otel).toHaveLoggedExactly(name)); });`;
    const options = {
      injectGlobals: false,
      resetModules: true,
      resetMocks: true,
      fakeTimers: { enableGlobally: true },
    };

    expectResults(
      await runUnder('jest', source, config({ setupFilesAfterEnv: ['otel-expect/jest'], ...options })),
      2,
      {},
    );
  });

  it('says where it belongs', async () => {
    const { code, output } = await runUnder('jest', "it('a', () => {});", config({ setupFiles: ['otel-expect/jest'] }));

    expect(output).to.contain('otel-expect/jest belongs in "setupFilesAfterEnv"');
    expect(code).to.equal(1);
  });
});
