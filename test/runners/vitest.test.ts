import { expect } from 'chai';
import { project, run } from '../support/project';
import { checkCommon, checkConcurrent, checkVitest, checkVitestPools } from './expected';
import { RUNNERS, runUnder } from './runners';

describe('otel-expect/vitest', () => {
  it('copes with soft, poll, skip, time-outs, fake timers, aroundAll and concurrent suites', () => checkVitest());

  it('works in every pool, and without isolation', () => checkVitestPools());

  it('judges at the end of the test function under any order of hooks', () =>
    checkCommon('vitest', { args: ['--sequence.hooks=parallel'] }));

  it('keeps tests apart that queue for a place', () => checkConcurrent('vitest', { args: ['--maxConcurrency=2'] }));

  it('refuses to assert in a file that it has not set up', async () => {
    const test = (name) => `it('${name}', () => expect(otel).not.toHaveLogged());`;
    const files = {
      'vitest.config.mjs': RUNNERS.vitest.files['vitest.config.mjs'].replace("'otel-expect/vitest'", "'./set-up.mjs'"),
      'set-up.mjs': "import '@otel-expect/vitest';",
    };
    const options = { files, others: { 'b.test.mjs': test('b') }, args: ['--no-isolate', '--maxWorkers=1'] };

    const { results } = await runUnder('vitest', test('a'), options);

    expect(Object.values(results)).to.have.members([
      'passed',
      'the tests of this file share their telemetry: list otel-expect/vitest itself in "setupFiles", since with isolate: false an import runs only once',
    ]);
  });

  it('refuses an older Vitest, and require', async () => {
    const outputOf = async (code) => (await run(process.execPath, ['-e', code], { cwd: project({}) })).stderr;

    expect(await outputOf("require('@otel-expect/vitest/set-up').setUp({})")).to.contain('needs Vitest 4.1.4 or later');
    expect(await outputOf("require('otel-expect/vitest')")).to.contain('cannot be required: list it in');
  });
});
