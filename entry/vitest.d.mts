import '@otel-expect/vitest';
