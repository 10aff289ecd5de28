import { Cell, cycle, divide, substrate } from 'morula/systems';
import { drawPicture, toPng } from 'morula/view';
import { describe, expect, it } from 'vitest';
import { expectChances, flask } from './domains.js';

const doubling = (limits, options) =>
  flask((domain) => [cycle({ length: 1 }), divide(domain, options)], { limits });

describe('a culture', () => {
  it.each([
    [{}, 1, 1024],
    [{ maxCells: 100 }, 1, 100],
    [{ maxCells: 0 }, 1, 1],
    [{ maxVolume: 100 }, 3, 33],
    [{ maxVolume: 1 }, 0.1, 10],
    [{ maxVolume: 0.3 }, 0.1, 3],
    [{ maxVolume: 100, maxCells: 20 }, 3, 20],
  ])('limited by %j with cells of volume %d stops at %d', (limits, volume, count) => {
    const { sim, cells, domain } = doubling(limits);
    cells.spawn({ volume });
    sim.run({ steps: 10 });
    expect(cells.size).toBe(count);
    expect(domain.cellVolume).toBeCloseTo(count * volume, 9);
  });

  it('counts the dead, and has room again once they are removed', () => {
    const { sim, cells } = doubling({ maxCells: 4 });
    cells.spawnMany(4, { dead: [true, true, false, false] });
    sim.step();
    expect(cells.size).toBe(4);
    sim.agent(1).remove();
    sim.step();
    expect([cells.size, cells.count(Cell.dead)]).toEqual([4, 1]);
  });

  it('lets a small cell divide where a large one cannot', () => {
    const { sim, cells } = doubling({ maxVolume: 7 });
    cells.spawnMany(2, { volume: [5, 1] });
    sim.run({ steps: 3 });
    expect([...cells.values(Cell.volume)]).toEqual([5, 1, 1]);
  });

  it.each([
    [2, 2],
    [5000, 5000],
    [4999, 9998],
  ])('where daughters halve, stops only when full: %d cells become %d', (count, expected) => {
    const { sim, cells, domain } = doubling({ maxVolume: count + (expected > count) }, { volume: 'half' });
    cells.spawnMany(count);
    sim.step();
    expect([cells.size, domain.cellVolume]).toEqual([expected, count]);
  });

  it('gives the last room to any cell, whatever its age', () => {
    const { sim, cells } = doubling({ maxCells: 5 });
    cells.spawnMany(4);
    const winners = Array.from({ length: 2000 }, () => {
      sim.step();
      cells.at(4).remove();
      return [...cells].find((cell) => cell.divisionCompleted).id;
    });
    expectChances(winners, new Map([1, 2, 3, 4].map((id) => [id, 1 / 4])));
  });

  it('is pictured by its metrics, with a substrate too', () => {
    const [bare, fed] = [false, true].map((feeds) => {
      const declare = (domain, sim) => {
        if (feeds) sim.add(substrate('sugar', domain, { initial: 1 }));
        sim.measure({ cells: () => domain.cells.size });
        return [];
      };
      return toPng(
        drawPicture(flask(declare, { limits: { maxVolume: 5 } }).sim, { width: 400, height: 300 }),
      );
    });
    expect(fed).toEqual(bare);
  });

  it.each([
    [{ maxCells: 2.5 }, /maxCells/],
    [{ maxVolume: -1 }, /maxVolume/],
    [{ mediumVolume: 0 }, /mediumVolume/],
    [{ capacity: 3 }, /capacity/],
  ])('refuses %j', (limits, message) => {
    expect(() => doubling(limits)).toThrow(message);
  });

  it.each([-1, NaN])('refuses a cell of volume %d', (volume) => {
    const { sim, cells } = doubling({ maxVolume: 10 });
    cells.spawn({ volume });
    expect(() => sim.step()).toThrow(/volume/);
  });
});
