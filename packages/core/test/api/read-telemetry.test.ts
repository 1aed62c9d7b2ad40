import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { readTelemetry } from '@otel-expect/core';
import { expect } from 'chai';
import { refusalOf } from '../../../../test/support/errors';

describe('readTelemetry', () => {
  const file = join(__dirname, '../golden/fixtures/version-1.golden');

  it('reads a path and a file: URL', async () => {
    for (const source of [file, pathToFileURL(file)]) expect(await readTelemetry(source)).to.matchGolden(file);
  });

  it('reads Node and web streams, wherever they are cut', async () => {
    const line = 'level=info msg=größe\n';
    const bytewise = (bytes) => Readable.from(Array.from(bytes, (byte) => Buffer.of(byte)));
    for (const stream of [
      bytewise(Buffer.from(line)),
      bytewise(gzipSync(line)),
      Readable.from([line]),
      new Blob([line]).stream(),
    ]) {
      expect(await readTelemetry(stream)).to.have.logged.exactly({ body: 'größe' });
    }
  });

  it('names the input that it cannot read', async () => {
    expect(await refusalOf(() => readTelemetry('no-such.log'))).to.match(/^cannot read "no-such.log": ENOENT/);
    expect(await refusalOf(() => readTelemetry(__dirname))).to.include('EISDIR');
    const refusalFor = (chunks) => refusalOf(() => readTelemetry(Readable.from(chunks)));
    expect(await refusalFor([])).to.include('cannot read the stream: cannot tell the format: the input is empty');
    expect(await refusalFor([{}])).to.equal('cannot read the stream: it yields an object, not text or bytes');
  });

  it('stops reading an endless stream at the limit', async () => {
    const chunk = Buffer.alloc(2 ** 24);
    const stream = new Readable({ read: () => stream.push(chunk) });
    expect(await refusalOf(() => readTelemetry(stream))).to.include('larger than the limit of 128 MiB');
    expect(stream.destroyed).to.equal(true);
  });

  it('refuses wrong arguments', async () => {
    for (const content of ['a=1\nb=2', '{"level":30}', Buffer.from('a'), undefined]) {
      expect(await refusalOf(() => readTelemetry(content))).to.include(
        "parseLogs, parseOtlp and parsePrometheus take a file's content",
      );
    }
    expect(await refusalOf(() => readTelemetry(file, { format: 'log' }))).to.equal(
      'unknown format "log"; did you mean "logs"? Valid: logs, otlp, prometheus',
    );
    expect(await refusalOf(() => readTelemetry(file, { format: 'logs', signal: 'logs' }))).to.include('for OTLP only');
  });
});
