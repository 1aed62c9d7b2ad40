export * from '@otel-expect/chai';
export { default } from '@otel-expect/chai';
