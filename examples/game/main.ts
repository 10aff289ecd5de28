// A game with entities of its own, whose bitECS world a simulation joins. Start it with `npm run game`.
import { addEntity, createWorld, observe, onRemove, query, removeEntity } from 'bitecs';
import { embed, math, simulate } from 'morula';
import { Position } from 'morula/spaces';
import { Color, MathUtils, Vector2 } from 'three';
import { createScene } from './scene.js';
import shoal, { Fish, HEIGHT, WIDTH } from './shoal.js';

const PLAYER_SPEED = 42;
const SPARK_SECONDS = 0.7;
const KEYS: Record<string, Vector2 | undefined> = {
  ArrowLeft: new Vector2(-1, 0),
  ArrowRight: new Vector2(1, 0),
  ArrowUp: new Vector2(0, 1),
  ArrowDown: new Vector2(0, -1),
};
const [DEEP, CALM, AFRAID, PLAYER, LANTERN, WATER] = [
  '#2563b8',
  '#6fe3e1',
  '#ff8a4c',
  '#fff6dd',
  '#b8863b',
  '#0d3f66',
].map((name) => new Color(name));

// The game's own components and entities

const world = createWorld();
const Place = { x: [] as number[], y: [] as number[] };
const Player = { heading: [] as Vector2[] };
const Spark = { age: [] as number[] };

const player = addEntity(world, Player, Place);
Place.x[player] = WIDTH / 2;
Place.y[player] = HEIGHT / 2;
Player.heading[player] = new Vector2(1, 0);

// The simulation, in the same world

const sim = simulate(shoal, { seed: 1, world });
const { hunter } = sim.parts;
const loop = embed(sim, {
  timePerSecond: '1 s',
  onInput: (place: { x: number; y: number }) => Object.assign(hunter, place),
});
const fish = loop.columns(Fish, Position);
const x = loop.interpolate(Position.x, { period: WIDTH });
const y = loop.interpolate(Position.y, { period: HEIGHT });

observe(world, onRemove(Fish), (slot: number) => {
  const spark = addEntity(world, Spark, Place);
  Place.x[spark] = sim.columns(Position).x[slot];
  Place.y[spark] = sim.columns(Position).y[slot];
  Spark.age[spark] = 0;
});

// Controls

const canvas = document.body.appendChild(document.createElement('canvas'));
const scene = createScene(canvas, 2 * sim.params.fish);
const pressed = new Set<Vector2>();
const push = new Vector2();
let pointer: { x: number; y: number } | undefined;

canvas.addEventListener('pointermove', (event) => (pointer = scene.placeOf(event)));
addEventListener('blur', () => pressed.clear());
addEventListener('keyup', ({ key }) => KEYS[key] && pressed.delete(KEYS[key]));
addEventListener('keydown', ({ key, repeat }) => {
  if (key === ' ' && !repeat) loop.paused = !loop.paused;
  if (!KEYS[key]) return;
  pressed.add(KEYS[key]);
  pointer = undefined;
});

// The game's own systems

function steer(seconds: number): void {
  push.set(0, 0);
  for (const direction of pressed) push.addScaledVector(direction, PLAYER_SPEED);
  if (pointer) push.set(pointer.x - Place.x[player], pointer.y - Place.y[player]).multiplyScalar(5);
  if (push.length() < 1) return;
  push.clampLength(0, PLAYER_SPEED);
  Player.heading[player].addScaledVector(push, 0.4 * seconds).normalize();
  Place.x[player] = MathUtils.clamp(Place.x[player] + push.x * seconds, 0, WIDTH - 0.01);
  Place.y[player] = MathUtils.clamp(Place.y[player] + push.y * seconds, 0, HEIGHT - 0.01);
  loop.send({ x: Place.x[player], y: Place.y[player] });
}

function fade(seconds: number): void {
  for (const spark of query(world, [Spark]))
    if ((Spark.age[spark] += seconds / SPARK_SECONDS) >= 1) removeEntity(world, spark);
}

const color = new Color();

function draw(): void {
  const { bodies, lights } = scene;
  lights.add(0.4 * WIDTH, 0.8 * HEIGHT, 1.1 * WIDTH, 0, WATER);
  const { slots, size } = fish;
  const { id, vx, vy, fear } = fish.arrays;
  for (let k = 0; k < size; k++) {
    const slot = slots[k];
    // Looks go by id, which stays with a fish, where a slot passes to another.
    const nearness = (id[slot] * 0.618) % 1;
    const length = 0.6 + 0.4 * nearness;
    color.lerpColors(DEEP, CALM, nearness * nearness).lerp(AFRAID, fear[slot]);
    bodies.add(x.at(slot), y.at(slot), length * vx[slot], length * vy[slot], color);
  }
  for (const spark of query(world, [Spark])) {
    const age = Spark.age[spark];
    lights.add(Place.x[spark], Place.y[spark], 3 + 8 * age, 0, color.copy(AFRAID).multiplyScalar(1 - age));
  }
  const heading = Player.heading[player];
  lights.add(Place.x[player], Place.y[player], 24 + math.sin(3 * sim.time), 0, LANTERN);
  bodies.add(Place.x[player], Place.y[player], 3.6 * heading.x, 3.6 * heading.y, PLAYER);
  scene.render();
}

function report(id: string, value: number | string): void {
  const element = document.getElementById(id);
  if (element && element.textContent !== String(value)) element.textContent = String(value);
}

let last: number | undefined;
requestAnimationFrame(function frame(now) {
  const seconds = (now - (last ?? now)) / 1000;
  last = now;
  if (!loop.paused) {
    steer(Math.min(seconds, 0.1));
    fade(seconds);
  }
  loop.advance(seconds);
  draw();
  report('fish', query(world, [Fish]).length);
  report('caught', hunter.caught);
  report('step', loop.paused ? `${sim.steps}, paused` : sim.steps);
  requestAnimationFrame(frame);
});

// For the console: `game.loop.log` replays this very game in Node.
Object.assign(globalThis, { game: { sim, loop } });
