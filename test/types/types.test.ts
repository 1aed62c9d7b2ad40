import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { project, root, run, typeCheck } from '../support/project';

describe('the public types', () => {
  it('accept every key that fits, and reject a wrong one', async () => {
    expect(await typeCheck(project({ 'usage.mts': readFileSync(join(__dirname, 'usage.mts'), 'utf8') }))).to.equal('');
  });

  it('are as in the snapshot; after a change that is meant, run `npm run api`', async () => {
    const { output } = await run(process.execPath, ['scripts/api-snapshot.mjs'], { cwd: root });
    expect(output).to.equal(readFileSync(join(root, 'test/public-api.txt'), 'utf8'));
    expect(output).not.to.match(/\bany\b(?!')|@opentelemetry/);
  });
});
