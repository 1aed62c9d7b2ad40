// Compiles core and the pinned SDK into one CommonJS file. docs/architecture.md says why.
import { readFileSync, writeFileSync } from 'node:fs';
import { build, buildSync } from 'esbuild';
import { COMMON, readManifest, startDist } from '../../scripts/build-tools.mjs';

const { version, dependencies, peerDependencies } = readManifest('.');
const ENTRIES = ['index', 'internal'];

startDist();

// Each library is required through a module of the bundle, which keeps it when jest.resetModules() forgets it.
const keepLibraries = {
  name: 'keep-libraries',
  setup({ onResolve, onLoad }) {
    const filter = new RegExp(`^(${Object.keys(dependencies).join('|')})(/|$)`);
    onResolve({ filter }, ({ path, namespace }) =>
      namespace === 'library' ? { path, external: true } : { path, namespace: 'library' },
    );
    onLoad({ filter, namespace: 'library' }, ({ path }) => {
      const call = `require('${path}')`;
      if (!readFileSync('src/api/libraries.ts', 'utf8').includes(call)) throw new Error(`add ${call} to libraries.ts`);
      return { contents: `module.exports = ${call};` };
    });
  },
};

const { metafile } = await build({
  ...COMMON,
  stdin: { contents: ENTRIES.map((entry) => `export * from './src/${entry}';`).join('\n'), resolveDir: '.' },
  bundle: true,
  // The SDK's ES module build, so that what we do not use is left out.
  mainFields: ['module', 'main'],
  external: Object.keys(peerDependencies),
  plugins: [keepLibraries],
  outfile: 'dist/core.js',
  metafile: true,
});

function exportsOf(entry) {
  const built = buildSync({ ...COMMON, format: 'esm', entryPoints: [`src/${entry}.ts`], write: false, metafile: true });
  return Object.values(built.metafile.outputs)[0].exports;
}

// Watch modes and jest.resetModules() load a module again. The capture holds the globals, so there must be only one.
for (const entry of ENTRIES) {
  const load = `const core = (globalThis[Symbol.for('otel-expect@${version}')] ??= require('./core.js'));`;
  const exported = exportsOf(entry).map((name) => `exports.${name} = core.${name};`);
  writeFileSync(`dist/${entry}.js`, ["'use strict';", load, ...exported, ''].join('\n'));
}

const folders = Object.keys(metafile.inputs).flatMap((file) => /^.*node_modules\/@[^/]+\/[^/]+/.exec(file) ?? []);
const compiledIn = [...new Set(folders)].sort();
const notice = [
  'core.js contains code of these packages, Copyright The OpenTelemetry Authors, under the licence below.',
  '',
  ...compiledIn.map(readManifest).map((manifest) => `  ${manifest.name} ${manifest.version} (${manifest.license})`),
  '',
  readFileSync(`${compiledIn[0]}/LICENSE`, 'utf8'),
];
writeFileSync('dist/NOTICE', notice.join('\n'));
