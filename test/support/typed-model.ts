// A model for the compiler to check. Each expected error is a mistake that it must catch.
import {
  type Agent,
  agentSet,
  bool,
  component,
  enumOf,
  event,
  type EventContext,
  f64,
  i53,
  model,
  not,
} from 'morula';

const Animal = component('Animal', { energy: f64, awake: bool, mood: enumOf('calm', 'wary'), alarm: i53 });
const Sheep = component('Sheep', { wool: f64 });
const Wolf = component('Wolf', { teeth: f64 });
const Tagged = component('Tagged');

type Same<A, B> = [A, B] extends [B, A] ? (0 extends 1 & A ? false : true) : false;
declare function typeOf<A>(value: A): { is<B>(proof: Same<A, B>): void };

export default model({
  setup(sim) {
    const animals = sim.agents(Animal);
    const sheep = sim.agents(Animal, Sheep);
    const wolves = sim.agents(Animal, Wolf);
    const pen = sim.add(agentSet<typeof Animal>('pen'));

    typeOf(animals.select(Sheep).map((me) => me.wool + me.energy)).is<number[]>(true);
    typeOf(animals.select({ having: [Sheep, not(Tagged)], where: (me) => me.wool > 1 }).at(0)?.wool).is<
      number | undefined
    >(true);
    typeOf(animals.select({ where: (me) => me.awake, atMost: 2 }).map((me) => me.energy)).is<number[]>(true);
    typeOf(
      animals
        .select(not(Sheep))
        .select((me) => me.awake)
        .get(Animal.mood),
    ).is<('calm' | 'wary')[]>(true);
    typeOf(animals.get([Animal.awake, Sheep.wool], { missing: null })).is<[boolean | null, number | null][]>(
      true,
    );
    typeOf(animals.groupBy(Animal.mood).count()).is<Map<'calm' | 'wary', number>>(true);
    typeOf(animals.groupBy((me) => me.energy > 1).map((group) => group.mean((me) => me.energy))).is<
      Map<boolean, number>
    >(true);
    typeOf(sheep.union(wolves).map((me) => me.energy)).is<number[]>(true);
    typeOf(sheep.union([sheep.spawn()]).map((me) => me.wool)).is<number[]>(true);
    typeOf(sheep.difference(pen).intersection(animals).toSorted(Sheep.wool).pop()?.wool).is<
      number | undefined
    >(true);
    pen
      .add(sheep.spawn())
      .keep({ where: (me) => me.awake })
      .sort((me) => me.mood, 'descending');
    pen.keep(Sheep).discard(wolves.spawn());
    animals.set(Animal.mood, (me) => (me.awake ? 'wary' : 'calm'));
    for (const me of pen) typeOf(me).is<Agent<typeof Animal>>(true);

    // @ts-expect-error wolves have no wool
    sheep.union(wolves).map((me) => me.wool);
    // @ts-expect-error a tag stands for no other component
    sheep.union(sim.agents(Tagged)).map((me) => me.wool);
    // @ts-expect-error nothing says that they are sheep
    animals.select({ where: (me) => me.wool > 1 });
    // @ts-expect-error no such label
    animals.set(Animal.mood, 'sad');
    // @ts-expect-error a label is no number
    animals.mean(Animal.mood);
    // @ts-expect-error it is no animal
    pen.add(sim.agents(Wolf).spawn());

    const feed = sim.add(
      event('feed', [Animal], (me, { data, random }: EventContext<{ meal: number }>) => {
        me.energy += data.meal;
        me.alarm = feed.after(random.exponential(1), me, { data });
      }),
    );
    const dawn = sim.add(
      event('dawn', ({ time }) => {
        dawn.at(time + 1, { priority: 1 });
      }),
    );
    const shear = sim.add(event('shear', [Sheep, not(Tagged)], (me) => (me.wool = 0)));
    dawn.every('1 day', { count: 3 });
    shear.nextTick(sheep.spawn());
    feed.every(2, sheep.spawn(), { data: { meal: 1 }, until: 9 });

    // @ts-expect-error the handler needs data
    feed.now(sheep.spawn());
    // @ts-expect-error the handler needs data
    feed.now(sheep.spawn(), { priority: 1 });
    // @ts-expect-error the data is misspelled
    feed.now(sheep.spawn(), { data: { meel: 1 } });
    // @ts-expect-error a wolf has no wool
    shear.now(wolves.spawn());
    // @ts-expect-error it needs an agent
    shear.after(1);
  },
});
