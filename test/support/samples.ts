import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** Real files from other projects, which this repository does not carry. Their tests are pending without them. */
export const samplesDir = process.env.OTEL_EXPECT_SAMPLES ?? resolve(__dirname, '../../../shared/samples');

const index = join(samplesDir, 'expected.json');

/** Declares one test for each sample below `prefix`; `test` gets the file's path and its expected counts. */
export function forEachSample(prefix, verb, test) {
  if (!existsSync(index)) {
    it(`${verb} the ${prefix} samples (OTEL_EXPECT_SAMPLES names no folder of samples)`);
    return;
  }
  for (const [name, expected] of Object.entries(JSON.parse(readFileSync(index, 'utf8')))) {
    if (!name.startsWith(prefix)) continue;
    it(`${verb} ${name}`, function () {
      return test.call(this, join(samplesDir, name), expected);
    });
  }
}
