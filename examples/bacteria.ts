import { invariant, law, model, param } from 'morula';
import { radiusOfGyration } from 'morula/spaces';
import { divideRods, Rod, rodGrowth } from 'morula/systems';
import { rods } from 'morula/view';
import { rodModel } from './rods/rod-model.js';

/** Colors that go round in a circle, as directions do. */
const DIRECTIONS = {
  '0°': '#d55e00',
  '30°': '#e69f00',
  '60°': '#f0e442',
  '90°': '#009e73',
  '120°': '#56b4e9',
  '150°': '#cc79a7',
};

function directionOf({ angle }: { angle: number }): string {
  const sixths = Math.round((6 * angle) / Math.PI);
  return `${30 * (((sixths % 6) + 6) % 6)}°`;
}

export default model({
  description: 'A colony of rods that grow against pressure, divide, and line up in patches',
  params: {
    ...rodModel.params,
    growthRate: param.number(0.001, { min: 0, description: 'Length per unit of time, without pressure' }),
    sensitivity: param.number(50, { min: 0, description: 'How much pressure slows growth' }),
    divisionLength: param.number(3, { min: 1, description: 'Its mean, without the caps' }),
    divisionSpread: param.number(0.2, { min: 0, description: 'The most by which it differs from that' }),
    maxRods: param.int(1000, { min: 1, description: 'The run ends when there are this many' }),
  },
  dt: (p) => p.dt,
  steps: 150_000,
  setup(sim, p) {
    const { plane, motion } = rodModel.setup(sim, p);
    motion.add(rodGrowth({ rate: p.growthRate, sensitivity: p.sensitivity }));
    sim.schedule(
      divideRods(plane, { length: p.divisionLength, spread: p.divisionSpread, inheritSpin: false }),
    );

    const { agents } = plane;
    sim.populate(() => agents.spawn({ length: p.divisionLength - 0.01, targetLength: p.divisionLength }));
    sim.stopWhen(() => agents.size >= p.maxRods);
    sim.measure({ meanLength: () => agents.mean(Rod.length), gyrationRadius: () => radiusOfGyration(plane) });
    sim.assert(
      invariant.bounded(Rod.length, { min: 0 }),
      invariant.neverFalls(() => agents.sum((me) => me.length + me.diameter), {
        name: 'the length of all rods',
      }),
      law.anyBinSize(),
    );
    sim.portray(rods(plane, { color: directionOf, palette: DIRECTIONS, label: 'direction' }));
    return { plane, motion };
  },
});
