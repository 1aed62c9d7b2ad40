import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { otelChai } from './index';

interface Chai {
  use?(plugin: unknown): unknown;
}

/** The project's Chai, and the one beside us if that is another. */
function chaiFiles(): string[] {
  const files = [join(process.cwd(), 'package.json'), __filename].flatMap((from) => {
    try {
      return createRequire(from).resolve('chai');
    } catch {
      return [];
    }
  });
  return [...new Set(files)];
}

/** Registers the plugin on Chai as `require` gives it, if Chai is installed. */
export function registerOnRequired(): void {
  for (const file of chaiFiles()) {
    try {
      (require(file) as Chai).use?.(otelChai);
    } catch (error) {
      // This Node cannot require an ES module, or is importing it just now. The import covers both.
      if (!/^ERR_REQUIRE_|^ERR_INTERNAL_ASSERTION/.test(String((error as { code?: unknown }).code))) throw error;
    }
  }
}

/** Registers it on Chai as `import` gives it. Under a TypeScript loader that is another copy. */
export async function registerOnImported(): Promise<void> {
  for (const file of chaiFiles()) {
    const chai = (await import(pathToFileURL(file).href)) as Chai & { default?: Chai };
    (chai.use ? chai : chai.default)?.use?.(otelChai);
  }
}
