import { component, invariant, model, param, rule, u32 } from 'morula';
import { grid, type Grid } from 'morula/spaces';
import { histogram, occupants } from 'morula/view';

const Trader = component('Trader', { wealth: u32.default(1) });

const trade = rule(
  'trade',
  [Trader],
  { order: 'random' },
  (me, { market }: { market: Grid<typeof Trader> }) => {
    market.walk(me);
    if (me.wealth === 0) return;
    const other = market.neighbors(me, 0, { center: true }).random();
    if (!other) return;
    me.wealth--;
    other.wealth++;
  },
);

/** The sum of the differences of all ordered pairs, over twice the count times the total. */
function gini(wealths: Float64Array): number {
  const count = wealths.length;
  const weighted = wealths.toSorted().reduce((sum, wealth, rank) => sum + (2 * rank + 1 - count) * wealth, 0);
  return weighted / (count * wealths.reduce((sum, wealth) => sum + wealth, 0));
}

export default model({
  description: 'Traders who give at random to those they meet, and grow unequal',
  params: {
    agents: param.int(100, { min: 1 }),
    width: param.int(10, { min: 1 }),
    height: param.int(10, { min: 1 }),
  },
  steps: 100,
  setup(sim, { agents, width, height }) {
    const market = sim.add(grid(Trader, { size: [width, height] }));
    const traders = market.agents;
    sim.schedule(trade({ market }));
    sim.populate(() => {
      traders.reserve(agents);
      for (let n = 0; n < agents; n++) market.spawn(market.randomSite());
    });

    sim.measure({
      gini: () => traders.aggregate(Trader.wealth, gini),
      brokeFraction: () => traders.mean(({ wealth }) => wealth === 0),
      maxWealth: () => traders.max(Trader.wealth),
    });
    sim.assert(
      invariant.conserved(Trader.wealth),
      invariant.each('a trader is in the market', traders, (me) => market.has(me)),
    );
    sim.portray(occupants(market, { color: Trader.wealth }), histogram(market.agents, Trader.wealth));
    return { market };
  },
});
