// What the methods of discrete spaces do on slots, for the compiler of rules.
import {
  type FormBuilder,
  type Known,
  type Operand,
  type Scalar,
  type SlotForm,
  slotForms,
} from '@morula/ecs-core/internal';
import type { Board } from './board.js';
import type { SiteSpace } from '../layers/layer.js';
import type { DiscreteSpace } from './discrete-space.js';

type Space = Known<SiteSpace>;

function siteUnder(b: FormBuilder, board: Known<Board>, agent: Scalar): Scalar {
  // There an agent may have a move that waits.
  if (b.simultaneous) return b.call('number', board, 'siteOf', agent);
  const place = b.element(b.part(b.part(b.part(board, 'occupancy'), 'places'), 'view'), agent);
  b.require(b.operate(place, '>', 0));
  return b.operate(place, '-', 1);
}

/** The site of an argument that is an agent or a number. Any other plain value is refused as no site. */
export function siteIn(b: FormBuilder, space: Space, place: Operand | undefined): Scalar | undefined {
  if (!b.isOriginal(space, 'siteOf')) return undefined;
  const agent = b.agent(place);
  if (agent) return siteUnder(b, b.part(space, 'board'), agent);
  const site = b.simple(place);
  if (!site || (site.self && b.simultaneous && b.isOurs(space))) return site;
  return b.call('number', b.part(space, 'board'), 'checkSite', site);
}

/** The radius and the option `center` of a neighborhood. */
function reachOf(b: FormBuilder, space: Space, radius: Operand | undefined, options: Operand | undefined) {
  const center =
    options?.kind === 'struct' && options.fields.size === 1 ? options.fields.get('center') : options && null;
  const reach = radius ? b.plain(radius) : b.literal(1);
  if (!reach || center === null || (options && center?.kind !== 'literal')) return undefined;
  if (b.simultaneous) b.prepare(b.part(space, 'board'), 'foresee', reach);
  return [reach, b.literal(center?.kind === 'literal' && Boolean(center.value))];
}

/** A move. In a simultaneous rule it waits for the end, which only the method itself can arrange. */
function move(
  write: (
    b: FormBuilder,
    board: Known<Board>,
    agent: Scalar,
    arg: Operand | undefined,
  ) => Operand | undefined,
): SlotForm<DiscreteSpace> {
  return (b, self, [who, arg]) => {
    const agent = b.agent(who);
    return agent && !b.simultaneous ? write(b, b.part(self, 'board'), agent, arg) : undefined;
  };
}

const siteOf: SlotForm<DiscreteSpace> = (b, self, [place]) => siteIn(b, self, place);

const countAt: SlotForm<DiscreteSpace> = (b, self, [place]) => {
  const site = siteIn(b, self, place);
  return (
    site && b.element(b.part(b.part(b.part(b.part(self, 'board'), 'occupancy'), 'counts'), 'view'), site)
  );
};

export function giveDiscreteForms(owner: { readonly prototype: DiscreteSpace }): void {
  slotForms(
    owner,
    {
      siteOf,
      countAt,
      isEmpty(b, self, args) {
        const count = b.isOriginal(self, 'countAt') ? b.number(countAt(b, self, args)) : undefined;
        return count && b.operate(count, '===', 0);
      },
      hasRoom(b, self, [place]) {
        const site = siteIn(b, self, place);
        return site && b.call('boolean', b.part(self, 'board'), 'hasRoom', site);
      },
      neighborhood(b, self, [place, radius, options]) {
        const site = siteIn(b, self, place);
        const reach = reachOf(b, self, radius, options);
        return (
          site &&
          reach &&
          b.list(undefined, () =>
            b.call('nothing', b.part(self, 'board'), 'pushSites', b.stack, site, ...reach),
          )
        );
      },
      neighbors(b, self, [place, radius, options]) {
        const board = b.part(self, 'board');
        const site = siteIn(b, self, place);
        const reach = reachOf(b, self, radius, options);
        const agent = b.agent(place) ?? b.literal(0);
        return (
          site &&
          reach &&
          b.list(b.part(board, 'members'), () =>
            b.call('nothing', board, 'pushNeighbors', b.stack, site, ...reach, agent),
          )
        );
      },
      agentsAt(b, self, [place]) {
        // Plain data may be a list of sites.
        if (b.simple(place)?.type === 'data') return undefined;
        const board = b.part(self, 'board');
        const site = siteIn(b, self, place);
        return (
          site &&
          b.list(b.part(board, 'members'), () =>
            b.call('nothing', b.part(board, 'occupancy'), 'pushAgents', b.stack, site),
          )
        );
      },
      moveTo: move((b, board, agent, arg) => {
        const site = b.plain(arg);
        return site && b.call('nothing', board, 'moveTo', agent, site);
      }),
      moveToEmpty: move((b, board, agent) =>
        b.call('boolean', board, 'moveToEmpty', b.random, b.stack, agent),
      ),
      walk: move((b, board, agent, arg) => {
        const radius = arg ? b.plain(arg) : b.literal(1);
        return radius && b.call('boolean', board, 'walk', b.random, b.stack, agent, radius);
      }),
      spawn: () => undefined,
    },
    ['emptyCount', 'size', 'end'],
  );
}
