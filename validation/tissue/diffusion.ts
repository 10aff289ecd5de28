import { component, f64, model, type ParamValue, simulate } from 'morula';
import { continuous, open } from 'morula/spaces';
import { Cell, exchange } from 'morula/systems';
import diffusion from '../../examples/diffusion.js';
import { type Case, Tally } from '../compare.js';

type Parameters = Record<string, ParamValue>;

interface File {
  parameters: Parameters;
  cells: Record<'x' | 'y' | 'z' | 'volume' | 'secretionRate' | 'secretionTarget' | 'uptakeRate', number>[];
  cases: {
    name: string;
    parameters: Parameters;
    useCells: boolean;
    meanValue: number;
    minValue: number;
    maxValue: number;
    field: number[];
  }[];
}

const Rates = component('Rates', { secretionRate: f64, secretionTarget: f64, uptakeRate: f64 });

function withCells(cells: File['cells']): typeof diffusion {
  return model({
    ...diffusion,
    setup(sim, p) {
      const { substrate } = diffusion.setup(sim, p);
      const tissue = sim.add(continuous([Cell, Rates], [open, open, open]));
      const { uptakeRate: uptake, secretionRate: secretion, secretionTarget: target } = Rates;
      sim.schedule(exchange(substrate, tissue, { uptake, secretion, target }));
      sim.populate(() => cells.forEach((cell) => tissue.agents.spawn(cell)));
      return { substrate };
    },
  });
}

export function* diffusionCases(file: File): Iterable<Case> {
  for (const expected of file.cases) {
    const { steps, ...params } = { ...file.parameters, ...expected.parameters };
    const sim = simulate(expected.useCells ? withCells(file.cells) : diffusion, { params, seed: 1 });
    sim.run({ steps: Number(steps) });
    const tally = new Tally();
    const metrics = sim.metrics();
    for (const name of ['meanValue', 'minValue', 'maxValue'] as const)
      tally.close(name, metrics[name], expected[name]);
    const { values } = sim.parts.substrate;
    tally.same('the number of voxels', values.length, expected.field.length);
    expected.field.forEach((value, n) => tally.close(`voxel ${n}`, values[n], value));
    sim.dispose();
    yield { name: `${expected.name}, step ${steps}`, tally };
  }
}
