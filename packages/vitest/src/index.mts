import '@otel-expect/chai';
import type { OtelMatchers } from '@otel-expect/core/internal';
import * as vitest from 'vitest';
import { setUp } from './set-up.js';

declare module 'vitest' {
  // Without its type parameters, which differ between Vitest 4 and 5.
  interface Matchers extends OtelMatchers {}
}

setUp(vitest);
