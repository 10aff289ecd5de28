import type { Inheritance, Post } from '@morula/ecs-core/internal';
import { formatOf } from '../../state/residence.js';
import { inheritanceOf, Lives } from '../kernels/lives.js';
import type { Described, Steps } from '../planner.js';
import { enter } from '../shader/axes.js';
import { declareStream } from '../shader/random.js';
import type { Shader } from '../shader/shader.js';
import type { Workspace } from '../workspace.js';

/** @param otherwise the value of one that the change is not for */
function changed(s: Shader, change: Inheritance, who: 'mother' | 'daughter', otherwise: string): string {
  const { column, holders } = change;
  const [scale, shift] = change[who].map((number) =>
    formatOf(column) === 'real' ? s.real(number) : s.int(number),
  );
  const value = change[who][0] === 0 ? shift : `${scale} * ${s.column(column).at('me')} + ${shift}`;
  return holders ? `select(${otherwise}, ${value}, ${s.isAmong(holders, 'me')})` : value;
}

/** Division in continuous space. */
export function division(work: Workspace, description: Described<'division'>, post: Post): Steps {
  const { points, cells, changes } = description;
  const count = (): number => cells.size;
  const lives = new Lives(work, cells, count);
  const axes = points.axes.filter(({ border }) => border !== 'none');
  const inheritance = inheritanceOf(cells.currentKinds(), true);
  const divide = work.kernel(count, (s) => {
    const [volume, dead, pending, completed] = [
      description.volume,
      description.dead,
      description.pending,
      description.completed,
    ].map((column) => s.column(column));
    const moved = (k: number, share: string): string =>
      enter(s, axes[k], 'confine', `${s.column(points.columns[k]).at('me')} + ${share} * way[${k}]`);
    const row = new Map(
      Array.from(inheritance, ([column, start]) => [
        column,
        start === 'inherited'
          ? Array.from({ length: column.width }, (_, part) =>
              s.column(column).at(`${column.width} * me + ${part}`),
            )
          : start.map((value) => (formatOf(column) === 'real' ? s.real(value) : s.int(value))),
      ]),
    );
    const own = changes.filter(({ column }) => row.has(column));
    for (const change of own)
      row.set(change.column, [changed(s, change, 'daughter', row.get(change.column)![0])]);
    axes.forEach((_, k) => row.set(points.columns[k], [moved(k, '1.0')]));
    declareStream(s, post);
    const birth = lives.event(s, { of: 'division', keepsId: true }, [row]);
    return /* wgsl */ `
      ${s.turnOf('agent', s.member(cells, 'k'))}
      ${lives.start(s)}
      ${completed.set('me', '0')}
      if (${pending.at('me')} <= ${dead.at('me')}) { ${pending.set('me', '0')} return; }
      random_seek(${s.id('me')});
      let way = real_cbrt(${s.real(3 / (4 * Math.PI))} * ${volume.at('me')}) * random_direction(${axes.length});
      ${birth}
      ${own.map((change) => s.column(change.column).set('me', changed(s, change, 'mother', s.column(change.column).at('me')))).join('\n')}
      ${axes.map((_, k) => s.column(points.columns[k]).set('me', moved(k, '-0.5'))).join('\n')}`;
  });
  return {
    run() {
      divide();
      return lives.settle();
    },
  };
}
