import { check } from 'morula/testing';
import { describe, expect, it } from 'vitest';
import { PLANTED } from './planted.js';
import { failureOf } from './support.js';

describe.each(PLANTED)('where $bug', ({ make, system, law, problem = /./ }) => {
  it('check() names the system, shrinks to three agents or fewer, and gives a case that replays', () => {
    const { failure, message } = failureOf(make(true));
    expect(failure, message).toMatchObject({ system, law, problem: expect.stringMatching(problem) });
    expect(failure.population.length, message).toBeLessThanOrEqual(3);
    const replay = JSON.parse(/replay: (.*)$/.exec(message)[1]);
    expect(failureOf(make(true), { replay }).failure).toMatchObject({
      system,
      law,
      step: failure.step,
      agents: failure.agents,
    });
  });

  it('the mended form passes', () => {
    const { passed, laws } = check(make(false), { runs: 8, steps: 30, seconds: Infinity });
    expect(passed).toBe(8);
    expect(laws).toContain(law);
  });
});
