import '@otel-expect/node-test';
