import { compileEmission, type EmissionStep } from '../check/emission';
import { checkInOrder } from '../check/sequence';
import { markExpected } from '../lifecycle/expected';
import { OtelExpectError } from '../records/error';
import { demand, type Holdings } from '../records/holdings';
import { metricNotes } from '../records/notes';
import { quote } from '../records/show';
import { type Emission, isLog } from '../records/types';
import { emissionRoll } from '../report/roll';
import { reportInOrder } from '../report/sequence';
import { type Assertion, refuseEmptyList } from './assertion';
import { refuseDoubtfulAbsence } from './metrics';

function demandStep(holdings: Holdings, { signal, metric }: EmissionStep, negated: boolean): void {
  demand(holdings, signal);
  if (metric === undefined) return;
  const namesakes = holdings.instruments().filter(({ name }) => metric.name.test(name));
  refuseDoubtfulAbsence(holdings, metric, namesakes, negated);
  const [first] = namesakes;
  if (first && !namesakes.some((each) => metricNotes.of(each).measurements)) {
    throw new OtelExpectError(
      `${quote(first.name)} has no place in the order: only a synchronous instrument of this process does`,
    );
  }
}

export const emittedAssertion: Assertion = {
  name: 'emitted.inOrder',
  matcher: 'toHaveEmittedInOrder',
  prepare({ args, negated }) {
    refuseEmptyList('emitted.inOrder', args);
    const steps = args.map(compileEmission);
    const matchers = steps.map(({ matcher }) => matcher);
    return {
      evaluate(holdings) {
        for (const step of steps) demandStep(holdings, step, negated);
        const { signal } = steps[0] as EmissionStep;
        const isOneList = signal !== 'metrics' && steps.every((step) => step.signal === signal);
        const emissions = holdings.emissions() ?? (isOneList ? holdings[signal]() : undefined);
        if (emissions === undefined)
          throw new OtelExpectError('this subject knows no order across signals: they were exported apart');
        const roll = emissionRoll(holdings, emissions, signal);
        const verdict = checkInOrder(emissions, matchers, roll.traces);
        const commit = (): void => {
          const logs = verdict.pairs.map((index) => emissions[index as number] as Emission).filter(isLog);
          markExpected(logs);
          holdings.matched?.(logs);
        };
        return { pass: verdict.pass, explain: () => reportInOrder(roll, matchers, verdict), commit };
      },
    };
  },
};
