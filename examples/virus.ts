import { component, enumOf, type Inputs, invariant, model, param, type ParamValues, rule } from 'morula';
import { network, type Network, randomGraph } from 'morula/spaces';
import { links, occupants } from 'morula/view';

const params = {
  nodes: param.int(10, { min: 1 }),
  meanDegree: param.number(3, {
    min: 0,
    description: 'Two nodes are joined with the chance meanDegree / nodes',
  }),
  initialInfected: param.int(1, { min: 0 }),
  spreadChance: param.fraction(0.4, { description: 'Chance of infecting each susceptible neighbor' }),
  checkChance: param.fraction(0.4, { description: 'Chance of being examined' }),
  recoveryChance: param.fraction(0.3, { description: 'Chance of recovering, if examined' }),
  resistanceChance: param.fraction(0.5, { description: 'Chance that a recovery makes resistant' }),
};

const Host = component('Host', { health: enumOf('susceptible', 'infected', 'resistant') });
type Outbreak = { contacts: Network<typeof Host>; p: ParamValues<typeof params> };

const spread = rule(
  'spread',
  [Host],
  { order: 'random' },
  (me, { contacts, p, random }: Inputs<Outbreak>) => {
    if (me.health !== 'infected') return;
    for (const other of contacts.neighbors(me)) {
      if (other.health === 'susceptible' && random.chance(p.spreadChance)) other.health = 'infected';
    }
    if (random.chance(p.checkChance) && random.chance(p.recoveryChance)) {
      me.health = random.chance(p.resistanceChance) ? 'resistant' : 'susceptible';
    }
  },
);

export default model({
  description: 'An infection that spreads over a random network, until enough hosts resist it',
  params,
  steps: 20,
  setup(sim, p) {
    const graph = randomGraph({ nodes: p.nodes, chance: Math.min(1, p.meanDegree / p.nodes) });
    const contacts = sim.add(network(Host, { graph, capacity: 1 }));
    const hosts = contacts.agents;
    sim.schedule(spread({ contacts, p }));
    sim.populate(() => {
      for (const site of contacts.sites()) contacts.spawn(site);
      hosts.toShuffled().slice(0, p.initialInfected).set(Host.health, 'infected');
    });

    sim.measure({
      susceptible: () => hosts.count(({ health }) => health === 'susceptible'),
      infected: () => hosts.count(({ health }) => health === 'infected'),
      resistant: () => hosts.count(({ health }) => health === 'resistant'),
    });
    const resistant = (): number => hosts.count(({ health }) => health === 'resistant');
    const extinction = (): number => Number(hosts.count(({ health }) => health === 'infected') === 0);
    sim.assert(invariant.neverFalls(resistant), invariant.neverFalls(extinction));
    sim.portray(links(contacts), occupants(contacts, { color: Host.health }));
    return { contacts };
  },
});
