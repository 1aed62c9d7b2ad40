import { OtelExpectError } from '../records/error';
import { quote, showValue } from '../records/show';
import { checkOptions, unknownWord } from '../records/spelling';
import { isObject, typeOf } from '../records/values';
import { behaviourRules } from './behaviour-rules';
import { namingRules } from './naming-rules';
import { prometheusRules } from './prometheus-rules';
import type { Owner, Problem, Rule } from './rule';
import type { LintOptions, LintRule } from './types';

type Profile = NonNullable<LintOptions['profile']>;

const PROFILES: Readonly<Record<Profile, readonly Rule[]>> = {
  otel: [...namingRules, ...behaviourRules],
  prometheus: prometheusRules,
};
const INSPECTIONS = ['metric', 'log', 'span'] as const;

function listOf(option: string, value: unknown, items: string, fits: (item: unknown) => boolean): readonly unknown[] {
  if (value === undefined) return [];
  if (Array.isArray(value) && [...value].every(fits)) return value;
  throw new OtelExpectError(`the lint option "${option}" takes a list of ${items}, not ${showValue(value)}`);
}

const isString = (value: unknown): boolean => typeof value === 'string';

function checkRule(rule: unknown, taken: readonly string[]): string {
  const fields = checkOptions('lint rule', rule, ['id', ...INSPECTIONS]);
  const { id } = fields;
  if (typeof id !== 'string' || id === '') {
    throw new OtelExpectError(`a lint rule needs an id, such as "shop/prefix", not ${showValue(id)}`);
  }
  if (taken.includes(id)) throw new OtelExpectError(`two lint rules have the id ${quote(id)}`);
  const given = INSPECTIONS.map((key) => fields[key]).filter((inspect) => inspect !== undefined);
  if (given.length === 0 || given.some((inspect) => typeof inspect !== 'function')) {
    throw new OtelExpectError(`the lint rule ${quote(id)} needs a function as "metric", "log" or "span"`);
  }
  return id;
}

/** Returns the options once they are valid. `undefined` is no options. */
export function checkLintOptions(options: unknown): LintOptions {
  const fields = checkOptions('lint', options, ['profile', 'only', 'ignore', 'rules']);
  const { profile, only, ignore, rules } = fields;
  if (profile !== undefined && profile !== 'otel' && profile !== 'prometheus') {
    throw unknownWord('lint profile', profile, Object.keys(PROFILES));
  }
  if (listOf('only', only, 'metric names', isString).length === 0 && only !== undefined) {
    throw new OtelExpectError('the lint option "only" is empty, so nothing would be linted; name a metric');
  }
  const ids = Object.values(PROFILES).flatMap((builtIn) => builtIn.map(({ id }) => id));
  for (const rule of listOf('rules', rules, 'rules, each { id, metric?, log?, span? }', isObject)) {
    ids.push(checkRule(rule, ids));
  }
  for (const id of listOf('ignore', ignore, 'rule ids', isString)) {
    if (ids.includes(id as string)) continue;
    throw unknownWord(
      'lint rule',
      id,
      ids,
      ids.find((known) => known.endsWith(`/${id}`)),
    );
  }
  return fields;
}

function adopt({ id, metric, log, span }: LintRule): Rule {
  function* problemsOf<Item extends Owner>(items: readonly Item[], inspect?: (item: Item) => unknown) {
    for (const item of items) {
      const said = inspect?.(item) ?? [];
      for (const message of Array.isArray(said) ? said : [said]) {
        // A boolean is refused too: false could mean "nothing wrong" or "does not pass".
        if (typeof message !== 'string' || message === '') {
          const returned = message === '' ? 'an empty message' : typeOf(message);
          throw new OtelExpectError(
            `the lint rule ${quote(id)} returned ${returned}; return a message, a list of messages, or nothing`,
          );
        }
        yield [item, message] satisfies Problem;
      }
    }
  }
  return {
    id,
    *inspect({ metrics, logs, spans }) {
      yield* problemsOf(metrics, metric);
      yield* problemsOf(logs, log);
      yield* problemsOf(spans, span);
    },
  };
}

export function rulesOf(profile: Profile, { ignore = [], rules = [] }: LintOptions): Rule[] {
  return [...PROFILES[profile], ...rules.map(adopt)].filter(({ id }) => !ignore.includes(id));
}
