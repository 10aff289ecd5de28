import { component, event, f64, invariant, model, not, param, total } from 'morula';
import { histogram } from 'morula/view';

const Customer = component('Customer', { arrival: f64 });
const Served = component('Served');

export default model({
  description: 'Customers who queue for a few servers and may give up, driven by events alone (M/M/c+M)',
  params: {
    servers: param.int(2, { min: 1 }),
    arrivalRate: param.number(1.8, { above: 0, unit: '1/min' }),
    serviceRate: param.number(1, {
      above: 0,
      unit: '1/min',
      description: 'One over the mean time of a service',
    }),
    giveUpRate: param.number(0.1, { min: 0, unit: '1/min', description: 'One over the mean patience' }),
  },
  ticks: false,
  timeUnit: 'min',
  duration: '1 week',
  setup(sim, { servers, arrivalRate, serviceRate, giveUpRate }) {
    const waiting = sim.agents(Customer, not(Served));
    const served = sim.agents(Customer, Served);
    const [started, lost, waited] = ['started', 'lost', 'waited'].map((name) => sim.add(total(name)));

    function serveNext(): void {
      const next = waiting.at(0);
      if (!next || served.size === servers) return;
      started.add(1);
      waited.add(sim.time - next.arrival);
      finish.after(sim.random.exponential(serviceRate), next.add(Served));
    }

    const finish = sim.add(
      event('finish', [Served], (me) => {
        me.remove();
        serveNext();
      }),
    );
    // It lapses once the customer is being served.
    const giveUp = sim.add(
      event('give up', [Customer, not(Served)], (me) => {
        lost.add(1);
        me.remove();
      }),
    );
    const arrive = sim.add(
      event('arrive', ({ time, random }) => {
        const customer = waiting.spawn({ arrival: time });
        if (giveUpRate > 0) giveUp.after(random.exponential(giveUpRate), customer);
        serveNext();
        arrive.after(random.exponential(arrivalRate));
      }),
    );
    sim.populate(({ random }) => arrive.after(random.exponential(arrivalRate)));

    sim.measure({
      waiting: () => waiting.size,
      busyServers: () => served.size,
      started: () => started.value,
      lost: () => lost.value,
      meanWait: () => waited.value / Math.max(1, started.value),
    });
    sim.assert(
      invariant.holds('a server has one customer at most', () => served.size <= servers),
      invariant.holds(
        'nobody waits while a server is idle',
        () => waiting.size === 0 || served.size === servers,
      ),
    );
    sim.portray(
      histogram(sim.agents(Customer), (me) => sim.time - me.arrival, {
        label: 'time since arrival (min)',
        range: [0, 10 / serviceRate],
        bins: 20,
      }),
    );
  },
});
