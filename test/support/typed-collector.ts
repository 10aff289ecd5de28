import { component, f64, model, not, param, simulate, u8 } from 'morula';
import { agentsWith, collector, history, resume } from 'morula/analysis';
import { historyFile, readCheckpoint } from 'morula/analysis/node';
import { field, grid, layer } from 'morula/spaces';

const Sheep = component('Sheep', { wool: f64 });
const Sick = component('Sick', { days: u8 });

const farm = model({
  params: { size: param.int(4) },
  setup(sim, { size }) {
    const meadow = sim.add(grid(Sheep, { size: [size, size] }));
    const grass = sim.add(layer('grass', meadow, u8));
    const scent = sim.add(field('scent', { shape: [2, 2], voxelSize: 2 }));
    const data = collector(sim, {
      every: { time: 2 },
      model: { size: () => size, label: { type: 'text', value: () => null } },
      agents: { wool: Sheep.wool, days: (me) => (me.has(Sick) ? me.days : null) },
      types: {
        well: agentsWith([Sheep, not(Sick)], { twice: (me) => 2 * me.wool, site: (me) => meadow.siteOf(me) }),
        sick: agentsWith([Sheep, Sick], { loss: { type: 'real', value: (me) => me.wool * me.days } }),
        // @ts-expect-error A well sheep has no such field.
        wrong: agentsWith([Sheep, not(Sick)], { days: (me) => me.days }),
      },
      fields: [grass, scent],
      tables: { log: ['note'], typed: { count: 'integer' } },
    });
    return { data };
  },
});

const sim = resume(farm, readCheckpoint('farm.ckpt'), { seed: 2 });
export const size: number = sim.params.size;
export const wool: Float64Array = sim.parts.data.agents.numbers('wool');
simulate(farm, { from: history(sim, { to: historyFile('farm.history') }).load({ step: 2 }) });
// @ts-expect-error There is no such type of column.
collector(sim, { tables: { log: { count: 'int' } } });
