import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { emptyProject, root, writeFiles } from '../support/project';
import {
  API,
  bin,
  fixture,
  install,
  MINUTES,
  manifestOf,
  NODE_TYPES,
  pack,
  shell,
  typeCheck,
  umbrella,
} from './support';

const PACKAGES = readdirSync(join(root, 'packages'));

async function expectClean(tarball) {
  const { succeed } = shell(emptyProject());
  await succeed(bin('publint'), ['run', tarball, '--strict']);
  await succeed(bin('attw'), [tarball, '--no-definitely-typed']);
}

describe('the packages', function () {
  this.timeout(5 * MINUTES);

  it("are in the umbrella's tarball with core's libraries and the SDK's notice, and nothing else is", async () => {
    const { files } = await umbrella();
    const bundled = files.flatMap((file) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file)?.[1] ?? []);
    const libraries = Object.keys(manifestOf(join(root, 'packages/core')).dependencies);

    // npm packs a library from where it is installed. One that is not at the top of node_modules cannot be found
    // afterwards, which is why protobufjs, of which another version would take that place, is a devDependency too.
    expect(files.filter((file) => file.startsWith('packages/'))).to.deep.equal([]);
    // protobufjs needs long.
    expect([...new Set(bundled)]).to.have.members([
      ...PACKAGES.map((name) => `@otel-expect/${name}`),
      ...libraries,
      'long',
    ]);
    expect(files).to.include.members(['node_modules/@otel-expect/core/dist/NOTICE', 'LICENSE', 'README.md']);
    expect(
      files.filter((file) => /^(node_modules\/@otel-expect\/[^/]+\/)?(src|test|\.turbo)\//.test(file)),
    ).to.deep.equal([]);
  });

  it('pass publint and are-the-types-wrong as the umbrella', async () => expectClean((await umbrella()).tarball));

  it('can each be packed alone, are clean, and install together without the umbrella', async () => {
    const tarballs: string[] = [];
    for (const name of PACKAGES) tarballs.push((await pack(`packages/${name}`)).tarball);
    for (const tarball of tarballs) await expectClean(tarball);
    const spec = `const { otel, testLogger } = require('@otel-expect/core');
      it('logs', () => { testLogger().info('paid'); require('chai').expect(otel).to.have.logged('paid'); });`;
    const project = shell(emptyProject({ 'package.json': '{}', 'a.js': spec }));

    await project.succeed('npm', ['install', ...API['1.9'], 'chai@6.3.0', 'mocha@12.0.3', ...tarballs]);

    const { stdout } = await project.succeed('mocha', ['--require', '@otel-expect/mocha-root-hooks', 'a.js']);
    expect(stdout).to.contain('1 passing');
  });

  it('bring no runner and no Chai, and type-check without their types', async () => {
    const project = await install({ node: 20, packages: [NODE_TYPES[20]] });
    writeFiles(project.dir, { 'entries.mts': fixture('entries.ts'), 'entries.cts': fixture('entries.ts') });
    const isInstalled = (name) => existsSync(join(project.dir, 'node_modules', name));

    expect(['@opentelemetry/api', 'chai', '@types/chai', 'mocha', 'jest', 'vitest'].filter(isInstalled)).to.deep.equal([
      '@opentelemetry/api',
    ]);
    await typeCheck(project, ['entries.mts', 'entries.cts']);
    await typeCheck(project, ['entries.mts'], { module: 'preserve' });
  });

  it('get as far as the tests on a fresh clone', async () => {
    const clone = shell(emptyProject());
    await clone.succeed('git', ['clone', '--quiet', root, '.']);

    await clone.succeed('npm', ['ci']);
    // Builds, and loads every test file. The tests themselves run in the checkout.
    const { stdout } = await clone.succeed('npm', ['test'], { MOCHA_OPTIONS: '--dry-run' });

    expect(stdout).to.match(/^[1-9]\d+ passed, 0 failed/m);
  });
});
