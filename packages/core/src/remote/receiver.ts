import { checkOptions } from '../records/spelling';
import { protocolOf, receiverEnv } from './env';
import { Intake } from './intake';
import type { Runner } from './runner';
import { listen } from './server';
import type { Receiver } from './types';

export async function startReceiver(options: unknown, runner: Runner): Promise<Receiver> {
  const protocol = protocolOf(checkOptions('otel.receiver()', options, ['protocol']).protocol);
  const intake = new Intake();
  const server = await listen(intake);
  const close = async (): Promise<void> => {
    await server.close();
    intake.close();
    withdraw();
  };
  const withdraw = runner.atRunEnd(close);
  return {
    url: server.url,
    env: Object.freeze(receiverEnv(server.url, protocol, process.env)),
    rejected: intake.rejected,
    close,
    [Symbol.asyncDispose]: close,
  };
}
