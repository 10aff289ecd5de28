import { component, event, every, f64, model, param, rule } from 'morula';
import { grid } from 'morula/spaces';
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
const Blood = component('Blood', { dose: f64 });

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
    size: param.int(90, { min: 8, description: 'Sites along each side' }),
    vesselSpacing: param.int(30, { min: 2, unit: 'sites' }),
    cycleLength: param.number(16, { above: 0, unit: 'h', description: 'Mean length of a cycle' }),
    hypoxia: param.fraction(0.12, {
      description: 'With less oxygen than this, as a share of that in blood, a cell pauses its cycle',
    }),
    doseDay: param.number(10, { min: 0, unit: 'day', description: 'When the drug is given' }),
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
  dt: '6 min',
  duration: '12 days',
  setup(sim, p) {
    const members = [Cell, Cycle, Motility, Affinity, Displacement, Inside] as const;
    const tissue = sim.add(grid(members, { size: [p.size, p.size], capacity: 1, spacing: 15 }));
    const oxygen = sim.add(substrate('oxygen', tissue, { initial: 1 }));
    const drug = sim.add(substrate('drug', tissue, { unit: 'µM' }));
    const blood = sim.state(Blood);
    const vessels = tissue.selectSites({
      where(site) {
        const { x, y } = tissue.coordinates(site);
        return [x, y].every((value) => value % p.vesselSpacing === p.vesselSpacing >> 1);
      },
    });

    sim.schedule(
      every(
        { time: '1 h', at: 'end' },
        breathe({ hypoxia: p.hypoxia }),
        cycle({ length: { distribution: 'gamma', mean: p.cycleLength, shape: 8 }, start: 'steady' }),
        poison({ dose: Inside.drug, maxRate: `${p.killRate} /day`, ec50: p.ec50, hill: 2 }),
        crawl(tissue),
        divide(tissue),
        removeDead({ rate: '0.3 /day' }),
      ),
      flux(oxygen, { inside: Inside.oxygen, passive: 2e4 }),
      decay(Inside.oxygen, { rate: '0.05 /h' }),
      supply(oxygen, { sites: vessels, level: 1 }),
      diffuse(oxygen, { coefficient: 2e4 }),
      flux(drug, { inside: Inside.drug, passive: 300, uptake: 600 }),
      decay(Inside.drug, { rate: '1 /day' }),
      supply(drug, { sites: vessels, level: () => blood.dose }),
      diffuse(drug, { coefficient: 1500, decay: '1 /day' }),
    );

    const infuse = sim.add(event<number>('infuse', ({ data }) => (blood.dose = data)));
    const cells = tissue.agents;
    sim.populate(() => {
      const center = tissue.site(p.size >> 1, p.size >> 1);
      for (const site of tissue.neighborhood(center, 3, { center: true })) {
        tissue.spawn(site, { volume: 2000, motility: 3, affinity: 2, displacementLimit: 3 });
      }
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
    sim.portray(
      tiles(tissue, { color: (site) => oxygen.at(site), label: 'oxygen' }),
      occupants(tissue, {
        color: ({ dead, paused }) => (dead ? 'dead' : paused ? 'hypoxic' : 'cycling'),
        palette: { cycling: '#ffffff', hypoxic: '#56b4e9', dead: '#d55e00' },
      }),
    );
    return { tissue, oxygen, drug };
  },
});
