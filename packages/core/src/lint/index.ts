import { OtelExpectError } from '../records/error';
import type { Holdings } from '../records/holdings';
import { LIMITS } from '../records/limits';
import type { Signal } from '../records/types';
import { demandInstrument, demandMaterial, gather, hasTelemetry, holds } from './material';
import { checkLintOptions, rulesOf } from './options';
import { tooManyFindings } from './report';
import { type Material, nameOf, type Rule } from './rule';
import { mask } from './secrets';
import type { Finding, LintOptions } from './types';

export { reportFindings } from './report';
export type { Finding, LintOptions, LintRule } from './types';
export { checkLintOptions };

function plan(holdings: Holdings, given: unknown): { rules: Rule[]; signals: Signal[]; only: LintOptions['only'] } {
  const options = checkLintOptions(given);
  const { profile = holdings.dialect, only, rules: own = [] } = options;
  const rules = rulesOf(profile, options);
  if (rules.length === 0) throw new OtelExpectError('the lint option "ignore" leaves no rule to apply');
  const signals: Signal[] = ['metrics'];
  if (only === undefined && (profile === 'otel' || own.some((rule) => rule.log))) signals.push('logs');
  if (only === undefined && (profile === 'otel' || own.some((rule) => rule.span))) signals.push('spans');
  return { rules, signals, only };
}

function apply(rules: readonly Rule[], material: Material): Finding[] {
  const findings: Finding[] = [];
  for (const { id, inspect } of rules) {
    for (const [owner, message] of inspect(material)) {
      if (findings.length === LIMITS.findings) throw tooManyFindings(findings);
      findings.push({ rule: id, name: nameOf(owner), message: mask(message) });
    }
  }
  return findings;
}

/** The findings, rule by rule. It is a usage error when there is nothing to lint. */
export function lintHoldings(holdings: Holdings, options?: unknown): Finding[] {
  const { rules, signals, only } = plan(holdings, options);
  const material = gather(holdings, signals, only);
  demandMaterial(holdings, material, signals, only);
  return apply(rules, material);
}

/**
 * For `configure({ lint })`, which runs after every test. A test may emit nothing, leave the metrics of `only` alone,
 * and never collect an async callback.
 */
export function lintAfterTest(holdings: Holdings, options?: unknown): Finding[] {
  const { rules, signals, only } = plan(holdings, options);
  // First, because broken capture looks like a test that emitted nothing.
  const held = signals.filter((signal) => holds(holdings, signal));
  if (!hasTelemetry(holdings)) return [];
  for (const name of only ?? []) demandInstrument(holdings, name, true);
  return apply(rules, gather(holdings, held, only));
}
