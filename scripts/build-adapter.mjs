// Builds the adapter package in the working directory, one CommonJS file for each source file.
import { readFileSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { COMMON, startDist } from './build-tools.mjs';

startDist();
buildSync({ ...COMMON, entryPoints: ['src/*.ts'], outdir: 'dist' });

// An ES module that imports CommonJS gets the whole of `exports` as the default, so a default export needs a wrapper.
const name = /^export default (\w+);/m.exec(readFileSync('src/index.ts', 'utf8'))?.[1];
if (name) {
  const wrapper = `export * from './index.js';\nexport { ${name} as default } from './index.js';\n`;
  for (const file of ['dist/index.mjs', 'dist/index.d.mts']) writeFileSync(file, wrapper);
}
