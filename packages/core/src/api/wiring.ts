// Hands the capture to the folders that may not import it.
import { Chain } from '../assertions/chain';
import { likelyCauses, loadOrderTrouble, noteLoadOrder } from '../capture/causes';
import { displacementAdvice, hasStarted, syncGlobals, withoutSpan } from '../capture/globals/globals';
import { captureRefusal } from '../capture/globals/refusal';
import { collectAsync, hasCallbacks } from '../capture/metrics/callbacks';
import { readMetrics } from '../capture/metrics/read';
import type { SdkSetup } from '../capture/sdk-types';
import { useSetup } from '../capture/setup';
import { wire } from '../lifecycle/lifecycle';
import type { Layer, Settings } from '../lifecycle/settings';
import type { Holdings } from '../records/holdings';
import { type Capture, liveHoldings } from '../subject/live';
import { useObservables } from '../wait/wait-for';

export const capture: Capture = {
  refusal: captureRefusal,
  causes: likelyCauses,
  unseenInstruments: loadOrderTrouble,
  readMetrics,
};

function apply(layers: readonly Layer[], settings: Settings): void {
  if (!hasStarted()) noteLoadOrder();
  useSetup(settings as SdkSetup);
  const register = (settings.register as boolean | undefined) ?? process.env.OTEL_EXPECT_REGISTER?.trim() !== '0';
  // With registration off, what the user's code registers stays for as long as that setting does.
  const deciding = Math.max(
    0,
    layers.findLastIndex((layer) => layer.settings.register !== undefined),
  );
  syncGlobals(register ? layers : layers.slice(0, deciding + 1), register);
}

function lintTest(holdings: Holdings, { lint }: Settings): string | undefined {
  if (!lint) return undefined;
  const { lintAfterTest, reportFindings } = require('../lint') as typeof import('../lint');
  const findings = lintAfterTest(holdings, lint === true ? undefined : lint);
  return findings.length > 0 ? reportFindings(findings) : undefined;
}

wire({
  holdingsOf: (journal) => liveHoldings(capture, () => journal),
  apply,
  check: lintTest,
  withoutSpan,
  advice: displacementAdvice,
});
useObservables({ exist: hasCallbacks, collect: collectAsync });

/** The assertions that an adapter makes on one subject. */
export const chainOn = (subject: unknown): Chain => new Chain(subject, capture);
