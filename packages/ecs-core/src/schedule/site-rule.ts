import { described } from '../backend/descriptions.js';
import { checkChoice, checkName, checkOptions } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import type { Engine } from '../simulation/part.js';
import { type Sites, sitesOf } from './domains.js';
import { checkBody, checkInputs } from './inputs.js';
import type { Rule } from './rule.js';
import type { Context, Post, System } from './system.js';
import { turnsOf } from './turns.js';

/** For `siteRule`. */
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
  const turns = turnsOf(engine, post, sitesOf(engine, space), body, own, order === 'simultaneous');

  function run(context: Context): void {
    const { end, size } = space;
    if (order !== 'random' && size === end) return turns.take(context, null, end);
    const sites = new Int32Array(end).map((_, site) => site).filter((site) => space.isSite(site));
    turns.take(context, order === 'random' ? context.random.shuffle(sites) : sites, sites.length);
  }

  return described(run, () => ({ kind: 'rule', turns: turns.describe() }));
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
        `Rule '${name}' runs for each site, so give it a grid, network or medium as its input 'space'.`,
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
