import '@otel-expect/chai';

export * from '@otel-expect/core';
