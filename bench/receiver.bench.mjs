// Four processes send 25,000 logs each through the official exporter. The baseline is the same senders against a
// server that only discards the bodies.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { compare, time } from './measure.mjs';

const [SENDERS, LOGS, BATCH] = [4, 25_000, 500];

async function send(encoding, url, sender) {
  const { OTLPLogExporter } = await import(`@opentelemetry/exporter-logs-otlp-${encoding}`);
  const { BatchLogRecordProcessor, LoggerProvider } = await import('@opentelemetry/sdk-logs');
  const exporter = new OTLPLogExporter({ url: `${url}/v1/logs` });
  const provider = new LoggerProvider({ processors: [new BatchLogRecordProcessor({ exporter })] });
  const logger = provider.getLogger('bench');
  for (let index = 0; index < LOGS; index++) {
    logger.emit({ severityNumber: 9, body: 'order placed', attributes: { sender, index, region: 'eu' } });
    if ((index + 1) % BATCH === 0) await provider.forceFlush();
  }
  await provider.shutdown();
}

function runSenders(encoding, url) {
  const run = (_, sender) =>
    promisify(execFile)(process.execPath, [fileURLToPath(import.meta.url), 'send', encoding, url, String(sender)]);
  return time(() => Promise.all(Array.from({ length: SENDERS }, run)));
}

async function ours(otel, encoding) {
  otel.reset();
  const receiver = await otel.receiver();
  const milliseconds = await runSenders(encoding, receiver.url);
  await receiver.close();
  const next = Array(SENDERS).fill(0);
  for (const { attributes } of otel.logs()) assert.equal(attributes.index, next[attributes.sender]++);
  assert.deepEqual(next, Array(SENDERS).fill(LOGS));
  return milliseconds;
}

async function baseline(encoding) {
  const server = createServer((request, response) => request.resume().on('end', () => response.end()));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const milliseconds = await runSenders(encoding, `http://127.0.0.1:${server.address().port}`);
  server.close();
  return milliseconds;
}

if (process.argv[2] === 'send') {
  await send(...process.argv.slice(3));
} else {
  const { otel } = await import('otel-expect');
  otel.start();
  for (const [encoding, name] of Object.entries({ proto: 'protobuf', http: 'JSON' })) {
    await compare(`Receive 100,000 logs from four senders as ${name}, none lost (against discarding them)`, {
      ours: () => ours(otel, encoding),
      baseline: () => baseline(encoding),
      rounds: 3,
    });
  }
}
