import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ASSERTIONS } from '@otel-expect/core/internal';
import { expect } from 'chai';
import { root } from '../support/project';

describe('the matchers', () => {
  const names = ASSERTIONS.map(({ matcher }) => matcher);
  const namesIn = (file, pattern) => [...new Set(readFileSync(join(root, file), 'utf8').match(pattern))];

  it('each have a type', () => {
    expect(namesIn('packages/core/src/api/matcher-types.ts', /(?<=^ {2})to\w+/gm)).to.have.members(names);
  });

  it('are each in the manual', () => {
    expect(namesIn('docs/runners.md', /(?<=`)to[A-Z]\w+/g)).to.have.members(names);
  });
});
