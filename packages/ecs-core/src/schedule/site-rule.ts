import { checkChoice, checkName, checkOptions } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import type { Engine } from '../simulation/engine.js';
import { checkBody, checkInputs, inputsFor, refresh } from './inputs.js';
import type { Rule } from './rule.js';
import type { Context, Post, System } from './system.js';

/** Whatever has numbered places that a rule can run for. */
export interface Sites {
  readonly engine: Engine;
  /** Sites are numbered from 0 up to here. */
  readonly end: number;
  isSite(site: number): boolean;
}

export interface SiteRuleOptions {
  /**
   * In a `'simultaneous'` rule (the default) a site sees all others as they were at the start, and sets only its
   * own values. In `'index'` or `'random'` order it sees what earlier ones did, and may change anything.
   */
  readonly order?: 'simultaneous' | 'index' | 'random';
}

type Body = (site: number, inputs: Context) => unknown;

function attachSiteRule(engine: Engine, post: Post, order: string, body: Body, own: { space: Sites }) {
  const { space } = own;
  const { isolation } = engine.store;
  const inputs = inputsFor(own);

  function takeTurns(shuffled: Int32Array | undefined): void {
    for (let k = 0, { end } = space; k < end; k++) {
      const site = shuffled ? shuffled[k] : k;
      if (!space.isSite(site)) continue;
      post.site = site;
      if (order === 'simultaneous') {
        isolation.enterSite(space, site);
        engine.stream = inputs.random = post.randomFor(site);
      }
      body(site, inputs);
    }
    post.site = -1;
  }

  return (context: Context): void => {
    refresh(inputs, context);
    if (order === 'simultaneous') isolation.run(() => takeTurns(undefined));
    else
      takeTurns(
        order === 'random' ? context.random.shuffle(new Int32Array(space.end).map((_, k) => k)) : undefined,
      );
  };
}

/** A system written for one site, and run for each site of its input `space`. */
export function siteRule<I extends { space: Sites }>(
  name: string,
  body: (site: number, inputs: I) => void,
): Rule<I>;
export function siteRule<I extends { space: Sites }>(
  name: string,
  options: SiteRuleOptions,
  body: (site: number, inputs: I) => void,
): Rule<I>;
export function siteRule(name: string, ...rest: unknown[]): (inputs: { space: Sites }) => System {
  const [options, body] = (rest.length > 1 ? rest : [{}, rest[0]]) as [SiteRuleOptions, Body];
  checkName('A rule', name);
  checkOptions(`Rule '${name}'`, options, ['order']);
  checkBody(name, body);
  const order = checkChoice(`The order of rule '${name}'`, options.order ?? 'simultaneous', [
    'simultaneous',
    'index',
    'random',
  ]);
  return (own) => {
    if (typeof own?.space?.isSite !== 'function') {
      throw new InputError(
        `Rule '${name}' runs for each site, so give it a grid or network as its input 'space'.`,
      );
    }
    checkInputs(name, own);
    return {
      name,
      attach(engine, post) {
        engine.checkOwns(`The space of rule '${name}'`, own.space);
        return attachSiteRule(engine, post, order, body, own);
      },
    };
  };
}
