import { expect } from 'chai';
import { project, run } from '../support/project';
import { checkNodeTest, expectResults } from './expected';
import { runUnder } from './runners';

const node = (args, files) => run(process.execPath, args, { cwd: project(files) });

describe('otel-expect/node-test', () => {
  it('copes with done, time-outs, skips, fake timers and subtests', () => checkNodeTest());

  it('reports late problems before --test-force-exit', async () => {
    const source = `const { after, it } = require('node:test');
      it('a', () => {});
      after(() => void require('otel-expect').otel.collect());`;

    const args = ['--import', 'otel-expect/node-test', '--test-force-exit', 'a.cjs'];
    const { code, stderr } = await node(args, { 'a.cjs': source });

    expect(stderr).to.contain('nobody awaited, at a.cjs:3');
    expect(code).to.equal(1);
  });

  it('runs the after hook of the file once, and reports its error', async () => {
    const source = "afterAll(() => { console.log('after ran'); throw new Error('thrown last'); }); it('a', () => {});";

    const { code, output } = await runUnder('node:test', source);

    expect(output.match(/after ran/g)).to.have.length(1);
    expect(output).to.contain('thrown last');
    expect(code).to.equal(1);
  });

  it('keeps a receiver across tests that are awaited at the top level', async () => {
    const source = `const { url } = await otel.receiver();
      const post = () => fetch(url + '/v1/logs', { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{}' });
      for (const name of ['a', 'b']) await it(name, async () => void expect((await post()).status).toEqual(200));`;

    expectResults(await runUnder('node:test', source), 2, {});
  });

  it('works from CommonJS, without --test', async () => {
    const source = `const { it } = require('node:test'); const { otel, testLogger } = require('otel-expect');
      for (const name of ['a', 'b']) it(name, () => { testLogger().info(name); require('chai').expect(otel).to.have.logged.exactly(name); });`;

    const { code, stdout } = await node(['--require', 'otel-expect/node-test', 'a.cjs'], { 'a.cjs': source });

    expect(stdout).to.match(/pass 2\n.*fail 0/);
    expect(code).to.equal(0);
  });

  it('starts no reporter in a process that has no tests', async () => {
    const result = await node(['--import', 'otel-expect/node-test', '-e', 'console.log("serving")'], {});

    expect(result).to.include({ code: 0, output: 'serving\n' });
  });
});
