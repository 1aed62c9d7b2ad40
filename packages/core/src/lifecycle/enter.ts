import { enterFrame } from '../store/frame';
import type { Step } from './step';

/** As `step.run`, for a runner that tells of a test and then calls it: lasts for the caller's async continuation. */
export const enterStep = ({ slate }: Step): void => enterFrame({ slate });
