import { check } from './check/check.js';
import { CheckError } from './check/report.js';
import { assertGolden } from './golden/compare.js';
import { MismatchError } from './mismatch.js';
import { assertAlike } from './statistics/alike.js';
import { assertCounts } from './statistics/counts.js';
import { assertDistribution } from './statistics/distribution.js';
import { assertMean } from './statistics/mean.js';

interface MatcherResult {
  readonly pass: boolean;
  readonly message: () => string;
}

const isMismatch = (error: unknown): error is Error =>
  error instanceof MismatchError || (error instanceof CheckError && error.failure !== undefined);

/**
 * Only a difference that was found counts as not matching. Any other error goes through, so that `.not` cannot pass on bad input.
 * @param claim what the assertion says of its subject, to follow "not to"
 */
function matcherOf<Subject, Rest extends unknown[]>(
  assertion: (subject: Subject, ...rest: Rest) => unknown,
  claim: string,
): (subject: Subject, ...rest: Rest) => MatcherResult {
  return (subject, ...rest) => {
    try {
      assertion(subject, ...rest);
      return { pass: true, message: () => `Expected it not to ${claim}, but no difference was found.` };
    } catch (error) {
      if (isMismatch(error)) return { pass: false, message: () => error.message };
      throw error;
    }
  };
}

/** For `expect.extend`. Each takes the arguments of its assertion, of which the first goes to `expect`. */
export const matchers = {
  toPassChecks: matcherOf(check, 'pass its checks'),
  toHaveMean: matcherOf(assertMean, 'have this mean'),
  toHaveDistribution: matcherOf(assertDistribution, 'have this distribution'),
  toFitChances: matcherOf(assertCounts, 'fit these chances'),
  toBeDistributedLike: matcherOf(assertAlike, 'be distributed like the other'),
  toMatchGolden: matcherOf(assertGolden, 'match the golden record'),
};

type OnExpect<Matcher> = Matcher extends (subject: never, ...rest: infer Rest) => unknown
  ? (...rest: Rest) => void
  : never;

/** The matchers as `expect` offers them. Extend vitest's `Matchers` with it. */
export type MorulaMatchers = { [Name in keyof typeof matchers]: OnExpect<(typeof matchers)[Name]> };
