import { component, every, f64, invariant, model, param, rule } from 'morula';
import {
  Cell,
  culture,
  Cycle,
  cycle,
  decay,
  die,
  divide,
  Division,
  flux,
  removeDead,
  substrate,
} from 'morula/systems';
import { histogram } from 'morula/view';

const Fed = component('Fed', { sugar: f64.default(1) });

const rest = rule(
  'rest',
  [Cycle, Fed],
  { order: 'simultaneous' },
  (me, { restBelow }: { restBelow: number }) => {
    me.paused = me.sugar < restBelow;
  },
);

export default model({
  description: 'Cells in a stirred flask that double until room or sugar runs out',
  params: {
    founders: param.int(10, { min: 0 }),
    capacityVolume: param.number(300, {
      above: 0,
      unit: 'pL',
      description: 'The most that the cells can fill',
    }),
    cellVolume: param.number(1, { above: 0, unit: 'pL' }),
    cycleTicks: param.number(24, { above: 0, unit: 'h', description: 'Mean length of a cycle' }),
    cycleShape: param.number(4, { above: 0, description: 'Shape of its gamma distribution' }),
    deathRate: param.number(0, { min: 0, unit: '1/day' }),
    mediumVolume: param.number(30000, { above: 0, unit: 'pL' }),
    glucose: param.number(5, { min: 0, unit: 'mM', description: 'In the fresh medium' }),
    consumption: param.number(4, { min: 0, unit: 'mM/h', description: 'The most sugar that a cell burns' }),
    restBelow: param.number(0.05, {
      min: 0,
      unit: 'mM',
      description: 'With less sugar inside, a cell pauses its cycle',
    }),
  },
  timeUnit: 'h',
  duration: '1 week',
  setup(sim, p) {
    const flask = sim.add(
      culture([Cycle, Fed], { maxVolume: p.capacityVolume, mediumVolume: p.mediumVolume }),
    );
    const glucose = sim.add(substrate('glucose', flask, { initial: p.glucose, unit: 'mM' }));
    const { cells } = flask;
    sim.schedule(
      rest({ restBelow: p.restBelow }),
      cycle({ length: { distribution: 'gamma', mean: p.cycleTicks, shape: p.cycleShape } }),
      divide(flask),
      every('6 h', die({ rate: `${p.deathRate} /day` }), removeDead()),
      flux(glucose, { inside: Fed.sugar, passive: 5 }),
      decay(Fed.sugar, { kinetics: 'michaelis-menten', rate: p.consumption, halfSaturation: 1 }),
    );
    sim.populate(() => cells.spawnMany(p.founders, { volume: p.cellVolume }));

    sim.measure({
      cells: () => cells.size,
      restingCells: () => cells.count(Cycle.paused),
      totalVolume: () => cells.sum(Cell.volume),
      glucose: () => glucose.at(),
    });
    const sugar = (): number => glucose.at() * p.mediumVolume + cells.sum((me) => me.sugar * me.volume);
    sim.assert(
      invariant.neverRises(sugar),
      invariant.bounded(Fed.sugar, { min: 0 }),
      invariant.holds('the cells fit in the flask', () => cells.sum(Cell.volume) <= p.capacityVolume),
    );
    sim.portray(histogram(cells, Cycle.age, { label: 'age (h)' }), histogram(cells, Division.generation));
    return { flask, glucose };
  },
});
