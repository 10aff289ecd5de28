import { component, i32, InputError, invariant, model, param } from 'morula';
import { grid, noOverlap } from 'morula/spaces';
import { Affinity, Cell, crawl, cycle, Displacement, divide, Division, Motility } from 'morula/systems';
import { occupants } from 'morula/view';

/** A founder's first site. A daughter has none. */
const Origin = component('Origin', { origin: i32.default(-1) }, { inherited: false });

export default model({
  description: 'Cells on a lattice that crawl, stick together, and push their neighbors to divide',
  params: {
    width: param.int(50, { min: 1 }),
    height: param.int(50, { min: 1 }),
    depth: param.int(1, { min: 1, description: 'Above 1, the lattice has three dimensions' }),
    founders: param.int(1, { min: 0, description: 'One starts at the center, and more on random sites' }),
    moveProbability: param.number(0.5, { min: 0, max: 100, description: 'Tries at a move in a tick' }),
    bindingAffinity: param.number(1, { min: 0, description: 'Energy of a contact, over the temperature' }),
    displacementLimit: param.number(2, {
      min: 0,
      unit: 'sites',
      description: 'How far a cell can push for room',
    }),
    cycle: param.choice('gamma', ['none', 'fixed', 'gamma'], {
      description: "The distribution of a cycle's length",
    }),
    cycleTicks: param.number(24, { above: 0, description: 'Its mean' }),
    cycleShape: param.number(4, { above: 0, description: 'Its shape, if it is gamma' }),
  },
  timeUnit: 'h',
  steps: 240,
  setup(sim, p) {
    const size = p.depth > 1 ? [p.width, p.height, p.depth] : [p.width, p.height];
    const lattice = sim.add(
      grid([Cell, Division, Motility, Affinity, Displacement, Origin], { size, capacity: 1 }),
    );
    if (p.founders > lattice.size)
      throw new InputError(`${p.founders} founders do not fit on ${lattice.size} sites. Use fewer.`);
    const cells = lattice.agents;
    const movement = crawl(lattice);
    const gamma = { distribution: 'gamma', mean: p.cycleTicks, shape: p.cycleShape } as const;
    if (p.cycle !== 'none') sim.schedule(cycle({ length: p.cycle === 'gamma' ? gamma : p.cycleTicks }));
    sim.schedule(movement);
    if (p.cycle !== 'none') sim.schedule(divide(lattice));

    const traits = {
      motility: p.moveProbability,
      affinity: p.bindingAffinity,
      displacementLimit: p.displacementLimit,
    };
    sim.populate(() => {
      const center = lattice.site(p.width >> 1, p.height >> 1, p.depth >> 1);
      for (let n = 0; n < p.founders; n++) {
        const site = p.founders === 1 ? center : lattice.randomEmptySite();
        if (site !== null) lattice.spawn(site, { ...traits, origin: site });
      }
    });

    function variance(axis: 'x' | 'y' | 'z'): number {
      const values = cells.values((cell) => lattice.coordinates(cell)[axis]);
      const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
      return values.reduce((sum, value) => sum + (value - mean) * (value - mean), 0) / values.length;
    }
    sim.measure({
      cells: () => cells.size,
      squaredGyrationRadius: () => variance('x') + variance('y') + variance('z'),
      contactsPerCell: () => movement.contacts() / cells.size,
      meanSquaredDisplacement: () =>
        cells
          .select(({ origin }) => origin >= 0)
          .mean((cell) => {
            const [now, then] = [lattice.coordinates(cell), lattice.coordinates(cell.origin)];
            return [now.x - then.x, now.y - then.y, now.z - then.z].reduce(
              (sum, part) => sum + part * part,
              0,
            );
          }),
    });
    sim.assert(
      noOverlap(lattice),
      invariant.each('no cell is pushed off the lattice', cells, (cell) => lattice.has(cell)),
      invariant.neverFalls(() => cells.size, { name: 'the number of cells' }),
    );
    sim.portray(occupants(lattice, { color: Division.generation, cutaway: p.depth > 1 }));
    return { lattice, movement, traits };
  },
});
