import { component, invariant, model, param } from 'morula';
import { direct, forward, lax, Life, population, strict, thinning } from 'morula/systems';
import { histogram } from 'morula/view';

const Microbe = component('Microbe');

export default model({
  description: 'A population that grows without end, followed with a sample of its cells',
  params: {
    algorithm: param.choice('strict', ['direct', 'forward', 'thin', 'strict', 'lax'], {
      description: 'How the sample is kept small',
    }),
    cells: param.int(100, { min: 1, description: 'Its size, and the number of founders' }),
    lifetime: param.choice('gamma', ['fixed', 'exponential', 'gamma', 'lognormal']),
    meanLifetime: param.number(1, { above: 0 }),
    shape: param.number(4, { above: 0, description: 'Of a gamma lifetime' }),
    cv: param.number(0.25, { min: 0, max: 100, description: 'The sd over the mean of a lognormal one' }),
    deathProbability: param.fraction(0, { description: 'That a life ends in death, not division' }),
    thinning: param.number(0.7, { min: 0, description: 'The rate at which thin culls' }),
    adaptEvery: param.number(0.5, { above: 0, description: 'The time from one tuning of lax to the next' }),
    burnIn: param.number(20, { min: 0, description: 'The growth rate counts from this time' }),
  },
  ticks: false,
  duration: 120,
  setup(sim, p) {
    const mean = p.meanLifetime;
    const lives = {
      fixed: mean,
      exponential: { distribution: 'exponential', mean },
      gamma: { distribution: 'gamma', mean, shape: p.shape },
      lognormal: { distribution: 'lognormal', mean, cv: p.cv },
    } as const;
    const controls = {
      direct: direct(),
      forward: forward(p.cells),
      thin: thinning(p.thinning),
      strict: strict(p.cells),
      lax: lax(p.cells, { adaptEvery: p.adaptEvery }),
    };
    const flask = sim.add(
      population(Microbe, {
        life: lives[p.lifetime],
        offspring:
          p.deathProbability > 0 ? (_, { random }) => (random.chance(p.deathProbability) ? 0 : 2) : 2,
        control: controls[p.algorithm],
        saveAt: [p.burnIn],
      }),
    );
    sim.populate(() => flask.cells.spawnMany(p.cells));
    sim.measure({
      tracked: () => flask.tracked,
      simulated: () => flask.simulated,
      logPopulation: () => flask.logSize(),
      growthRate: () => flask.growthRate(p.burnIn),
    });
    sim.assert(
      invariant.each('no cell is born in the future', flask.cells, (cell) => !(cell.birthTime > sim.time)),
    );
    if (p.algorithm === 'strict' || p.algorithm === 'forward')
      sim.assert(invariant.holds('the sample does not outgrow its size', () => flask.tracked <= p.cells));
    sim.portray(
      histogram(flask.cells, (cell) => sim.time - cell.birthTime, { label: 'age' }),
      histogram(flask.cells, Life.divisions, { label: 'divisions since the founder' }),
    );
    return { flask };
  },
});
