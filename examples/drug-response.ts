import { component, event, every, f64, invariant, model, param, rule } from 'morula';
import { grid, noOverlap } from 'morula/spaces';
import {
  Affinity,
  Cell,
  crawl,
  Cycle,
  cycle,
  decay,
  diffuse,
  Displacement,
  divide,
  flux,
  Motility,
  poison,
  removeDead,
  substrate,
  supply,
} from 'morula/systems';
import { occupants, tiles } from 'morula/view';

const Inside = component('Inside', { oxygen: f64.default(1), drug: f64 });
/** A site of a vessel. Since it is no cell, it neither moves nor can be pushed. */
const Vessel = component('Vessel', { bloodOxygen: f64.default(1), bloodDrug: f64 });

const breathe = rule(
  'breathe',
  [Cycle, Inside],
  { order: 'simultaneous' },
  (me, { hypoxia }: { hypoxia: number }) => {
    me.paused = me.oxygen < hypoxia;
  },
);

export default model({
  description: 'A colony that is fed from blood vessels, and then dosed with a drug through them',
  params: {
    size: param.int(81, { min: 8, description: 'Sites along each side' }),
    vesselSpacing: param.int(27, { min: 2, unit: 'sites', description: 'From one vessel to the next' }),
    cycleLength: param.number(16, { above: 0, unit: 'h', description: 'Mean length of a cycle' }),
    hypoxia: param.fraction(0.25, {
      description: 'With less oxygen than this, as a share of that in blood, a cell pauses its cycle',
    }),
    doseDay: param.number(11, { min: 0, unit: 'day', description: 'When the drug is given' }),
    doseHours: param.number(24, { min: 0, unit: 'h', description: 'How long it stays in the blood' }),
    dose: param.number(5, { min: 0, unit: 'µM', description: 'Its concentration there' }),
    ec50: param.number(2, {
      above: 0,
      unit: 'µM',
      description: 'Concentration inside a cell at half the greatest hazard',
    }),
    killRate: param.number(4, { min: 0, unit: '1/day', description: 'The greatest hazard' }),
  },
  timeUnit: 'h',
  dt: '3 min',
  duration: '12 days',
  setup(sim, p) {
    const tissue = sim.add(grid([], { size: [p.size, p.size], capacity: 1, spacing: 20 }));
    const cells = sim.agents(Cell, Cycle, Motility, Affinity, Displacement, Inside);
    const vessels = sim.agents(Vessel);
    const oxygen = sim.add(substrate('oxygen', tissue, { initial: 0.2 }));
    const drug = sim.add(substrate('drug', tissue, { unit: 'µM' }));

    sim.schedule(
      // Explicit steps within their limit hold a vessel at its level exactly, so its supply does not depend on dt.
      // For that, oxygen spreads and is used far more slowly than in life: the ratio is what sets its reach.
      supply(oxygen, { level: Vessel.bloodOxygen }),
      diffuse(oxygen, { coefficient: 1900, decay: '0.04 /h', method: 'explicit' }),
      flux(oxygen, { inside: Inside.oxygen, passive: 4000, spill: 'dead' }),
      decay(Inside.oxygen, { rate: '0.04 /h' }),
      supply(drug, { level: Vessel.bloodDrug }),
      diffuse(drug, { coefficient: 800, decay: '1 /day', method: 'explicit' }),
      flux(drug, { inside: Inside.drug, passive: 2000, uptake: 1000 }),
      every(
        { time: '1 h', at: 'end' },
        breathe({ hypoxia: p.hypoxia }),
        cycle({ length: { distribution: 'gamma', mean: p.cycleLength, shape: 8 }, start: 'steady' }),
        poison({ dose: Inside.drug, maxRate: `${p.killRate} /day`, ec50: p.ec50, hill: 4 }),
        crawl(tissue),
        divide(tissue),
        removeDead({ rate: '0.1 /day' }),
      ),
    );

    const infuse = sim.add(
      event<number>('infuse', ({ data }) => {
        for (const vessel of vessels) vessel.bloodDrug = data;
      }),
    );
    const inVessel = (at: number): boolean =>
      Math.abs((at % p.vesselSpacing) - (p.vesselSpacing >> 1)) <= Math.min(1, p.vesselSpacing >> 3);
    sim.populate(() => {
      for (const site of tissue.sites()) {
        const { x, y } = tissue.coordinates(site);
        if (inVessel(x) && inVessel(y)) tissue.place(vessels.spawn(), site);
      }
      const middle = tissue.neighborhood(tissue.site(p.size >> 1, p.size >> 1), 3, { center: true });
      for (const site of tissue.selectSites({ among: middle, empty: true }))
        tissue.place(cells.spawn({ volume: 4000, motility: 3, affinity: 2, displacementLimit: 3 }), site);
      infuse.at(`${p.doseDay} days`, { data: p.dose });
      infuse.at(24 * p.doseDay + p.doseHours, { data: 0 });
    });

    sim.measure({
      livingCells: () => cells.size - cells.count(Cell.dead),
      deadCells: () => cells.count(Cell.dead),
      pausedCells: () => cells.count(({ paused, dead }) => paused && !dead),
      meanOxygen: () => oxygen.mean(),
      meanDrug: () => drug.mean(),
    });
    sim.assert(
      noOverlap(tissue),
      // Where a dying cell spills its oxygen, there can be more than in the blood.
      invariant.bounded(oxygen, { min: 0 }),
      invariant.bounded(drug, { min: 0, max: p.dose }),
      invariant.neverFalls(Cell.dead),
      invariant.each(
        'a vessel stays in place',
        vessels,
        (me) => inVessel(tissue.coordinates(me).x) && inVessel(tissue.coordinates(me).y),
      ),
    );
    sim.portray(
      tiles(tissue, { color: oxygen, range: [0, 1] }),
      occupants(tissue, {
        color(agent) {
          if (!agent.has(Cell) || !agent.has(Cycle)) return 'vessel';
          return agent.dead ? 'dead' : agent.paused ? 'hypoxic' : 'cycling';
        },
        palette: { vessel: '#d7191c', cycling: '#ffffff', hypoxic: '#cc79a7', dead: '#e69f00' },
      }),
    );
    return { tissue, cells, vessels, oxygen, drug };
  },
});
