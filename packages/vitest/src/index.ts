// What `require` gets. A CommonJS project has its types from here, but Vitest itself cannot be required.
import { OtelExpectError } from '@otel-expect/core';
import './types';

throw new OtelExpectError('otel-expect/vitest cannot be required: list it in Vitest\'s "setupFiles"');
