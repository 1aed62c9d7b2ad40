import '@otel-expect/chai';
import type { OtelMatchers } from '@otel-expect/core/internal';
import type {} from 'vitest';

declare module 'vitest' {
  // Without its type parameters, which differ between Vitest 4 and 5.
  interface Matchers extends OtelMatchers {}
}
