import '@otel-expect/chai';

export * from '@otel-expect/mocha-root-hooks';
