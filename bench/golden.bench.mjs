import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, use } from 'chai';
import { parseLogs } from 'otel-expect';
import { otelChai } from 'otel-expect/chai';
import { compare, time } from './measure.mjs';

use(otelChai);
delete process.env.OTEL_EXPECT_UPDATE;

const line = (id) => `info  {"msg":"order placed","order.id":${id},"region":"eu"}`;
const lines = (idOf) => Array.from({ length: 20_000 }, (_, index) => line(idOf(index)));
const distinct = lines((index) => index);
const cases = {
  'one inserted line': [distinct, distinct.toSpliced(10_000, 0, line(-1))],
  'every line changed': [distinct, lines((index) => -1 - index)],
  reversed: [distinct, distinct.toReversed()],
  'few distinct lines, out of step': [lines((index) => index % 5), lines((index) => (index * index) % 7)],
};

const folder = mkdtempSync(join(tmpdir(), 'golden-bench-'));
const [want, got] = ['want.golden', 'got.golden'].map((name) => join(folder, name));
const read = (file) => parseLogs(readFileSync(file));
const isShortFailure = ({ name, message }) => name === 'AssertionError' && Buffer.byteLength(message) < 4096;
try {
  for (const [name, sides] of Object.entries(cases)) {
    for (const [side, file] of [want, got].entries()) {
      writeFileSync(file, `# otel-expect golden 1\n${sides[side].join('\n')}\n`);
    }
    await compare(`Diff of two 20,000-line golden files (${name}), against reading them`, {
      ours: () => time(() => assert.throws(() => expect(read(got)).to.matchGolden(want), isShortFailure)),
      baseline: () => time(() => [read(want), read(got)]),
      target: 10,
    });
  }
} finally {
  rmSync(folder, { recursive: true });
}
