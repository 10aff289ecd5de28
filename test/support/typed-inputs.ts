// A model for the compiler to check. Each expected error is a mistake that it must catch.
import { component, enumOf, event, type EventContext, type EventKind, model, rule, u32 } from 'morula';
import { continuous, grid, open } from 'morula/spaces';
import { Cell, culture, divide } from 'morula/systems';

const Host = component('Host', { plasmids: u32, kind: enumOf('a', 'b') });
const Vessel = component('Vessel', { flow: u32 });

interface Alarms {
  cure: EventKind<typeof Host>;
  dose: EventKind<typeof Host, { mg: number }>;
  flush: EventKind;
  burst: EventKind<typeof Vessel>;
}

const treat = rule('treat', [Host, Cell], (me, { cure, dose, flush, burst }: Alarms) => {
  cure.after(1, me);
  dose.now(me, { data: { mg: 5 } });
  flush.at(3);
  // @ts-expect-error it is for an agent
  cure.after(1);
  // @ts-expect-error it needs its data
  dose.now(me);
  // @ts-expect-error a host is no vessel
  burst.now(me);
});

export default model({
  setup(sim) {
    const cure = sim.add(event('cure', [Host], () => {}));
    const dose = sim.add(event('dose', [Host], (_, __: EventContext<{ mg: number }>) => {}));
    const flush = sim.add(event('flush', () => {}));
    const burst = sim.add(event('burst', [Vessel], () => {}));
    const anyone = sim.add(event('anyone', [], () => {}));
    sim.populate(() => anyone.now(sim.agents(Host).spawn()));
    sim.schedule(treat({ cure, dose, flush, burst }));
    // @ts-expect-error it is not for the whole model
    treat({ cure, dose, flush: cure, burst });

    const dish = sim.add(continuous([Cell, Host], [open]));
    divide(dish, { inherit: { plasmids: 'binomial', kind: (me) => (me.plasmids > 0 ? 'a' : 'b') } });
    divide(sim.add(grid([Cell, Host], { size: [2, 2] })), { inherit: { plasmids: 'one' } });
    divide(sim.add(culture(Host)), { inherit: { plasmids: 'one' } });
    // @ts-expect-error no such field
    divide(dish, { inherit: { plasmid: 'binomial' } });
    // @ts-expect-error a label cannot be shared
    divide(dish, { inherit: { kind: 'split' } });
  },
});
