import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { transformSync } from 'esbuild';
import { blocksOf } from '../support/markdown';
import { root, writeFiles } from '../support/project';
import { API, fixture, install, MINUTES, NODE_TYPES, SDK, typeCheck } from './support';

// docs/compatibility.md has this list.
const COMBINATIONS = [
  { from: 'tarball', manager: 'npm', node: 20, api: '1.9', sdk: 2, chai: '6.3.0', mocha: '12.0.3', language: 'ESM' },
  {
    from: 'git',
    manager: 'npm',
    node: 20,
    api: '1.10',
    chai: '4.5.0',
    mocha: '10.8.2',
    language: 'CommonJS',
    parallel: true,
  },
  {
    from: 'tarball',
    manager: 'npm',
    node: 24,
    api: '1.10',
    sdk: 3,
    chai: '5.3.3',
    mocha: '12.0.3',
    language: 'ESM',
    parallel: true,
  },
  { from: 'tarball', manager: 'pnpm', node: 24, api: '1.9', chai: '6.3.0', mocha: '10.8.2', language: 'TypeScript' },
];

const blocks = blocksOf(readFileSync(join(root, 'README.md'), 'utf8'));
const fileOf = ({ info }) => /\bfile=(\S+)/.exec(info)?.[1];
const isSpec = (block, fails) => block.language === 'js' && !fileOf(block) && /\bfails\b/.test(block.info) === fails;
const firstTest = blocks.find((block) => isSpec(block, false));
const wrongTest = blocks.find((block) => isSpec(block, true));
const explanation = blocks.slice(blocks.indexOf(wrongTest)).find(({ language }) => language === 'text');
const readmeFiles = Object.fromEntries(blocks.filter(fileOf).map((block) => [fileOf(block), block.code]));

const unindented = (text) => text.replace(/^ +/gm, '').trim();

for (const { from, manager, node, api, sdk, chai, mocha, language, parallel } of COMBINATIONS) {
  describe(`from ${from} with ${manager}: Node ${node}, api ${api}, Chai ${chai}, Mocha ${mocha}, ${language}`, function () {
    this.timeout(5 * MINUTES);
    const isTypeScript = language === 'TypeScript';
    const extension = isTypeScript ? 'ts' : 'js';
    let project;

    function write(name, source) {
      const format = language === 'ESM' ? 'esm' : 'cjs';
      const compiled = transformSync(source, { loader: 'ts', format }).code;
      writeFiles(project.dir, { [`${name}.ts`]: source, ...(!isTypeScript && { [`${name}.js`]: compiled }) });
    }

    before(async () => {
      const packages = [
        ...API[api],
        ...(SDK[sdk] ?? []),
        ...(firstTest.code.includes('api-logs') ? ['@opentelemetry/api-logs@0.223.3'] : []),
        ...(isTypeScript ? ['tsx@4.23.16'] : []),
        `chai@${chai}`,
        `mocha@${mocha}`,
        `@types/chai@${chai.startsWith('4') ? '4.3.20' : '5.2.3'}`,
        '@types/mocha@10.0.10',
        NODE_TYPES[node],
      ];
      const type = language === 'ESM' ? 'module' : 'commonjs';
      project = await install({ from, manager, node, type, packages: [...new Set(packages)] });
      const mocharc = { require: [...(isTypeScript ? ['tsx'] : []), 'otel-expect/mocha'], timeout: 20_000 };
      writeFiles(project.dir, { ...readmeFiles, '.mocharc.json': JSON.stringify(mocharc) });
      write('logs-api', `export { logs } from '@opentelemetry/${api === '1.9' ? 'api-logs' : 'api'}';`);
      write('smoke', fixture('smoke.ts'));
    });

    it("passes the README's first test", async () => {
      writeFiles(project.dir, { 'first.test.mjs': firstTest.code });

      expect((await project.succeed('mocha', ['first.test.mjs'])).stdout).to.match(/ [1-9]\d* passing/);
    });

    it("fails the README's wrong test with its explanation", async () => {
      writeFiles(project.dir, { 'wrong.test.mjs': wrongTest.code });

      const { code, output } = await project.attempt('mocha', ['wrong.test.mjs']);

      expect(unindented(output)).to.contain(unindented(explanation.code));
      expect(code).to.equal(1);
    });

    it(`passes the smoke suite${parallel ? ', in parallel' : ''}`, async () => {
      write('smoke-again', fixture('smoke.ts'));
      const args = [`smoke.${extension}`, `smoke-again.${extension}`, ...(parallel ? ['--parallel', '--jobs=2'] : [])];

      expect((await project.succeed('mocha', args)).stdout).to.contain('16 passing');
    });

    it('has the command', async () => {
      writeFiles(project.dir, {
        'service.log': 'level=warn msg=slow\n',
        'scrape.prom': '# TYPE jobs counter\njobs 3\n',
      });

      expect((await project.succeed('otel-expect', ['show', 'service.log'])).stdout).to.match(/WARN +"slow"/);
      const { code, stdout } = await project.attempt('otel-expect', ['lint', 'scrape.prom']);
      expect(stdout).to.contain('_total');
      expect(code).to.equal(1);
    });

    it('type-checks', async () => {
      writeFiles(project.dir, { 'entries.mts': fixture('entries.ts'), 'entries.cts': fixture('entries.ts') });

      await typeCheck(project, ['smoke.ts', 'entries.mts', 'entries.cts'], { types: ['node', 'mocha'] });
    });

    if (sdk) {
      it(`works with SDK ${sdk}, and has its types`, async () => {
        write('sdk', fixture('sdk.ts'));

        expect((await project.succeed('mocha', ['sdk.js'])).stdout).to.contain('8 passing');
        await typeCheck(project, ['sdk.ts'], { types: ['node', 'mocha'] });
      });
    }
  });
}
