import type { Described, Steps } from '../planner.js';
import { enter } from '../shader/axes.js';
import type { Workspace } from '../workspace.js';

export function motion(work: Workspace, description: Described<'motion'>): Steps {
  const { points, forces, previous, mobility } = description;
  let [now, before] = [0, 0];
  const move = work.kernel(
    () => points.members.size,
    (s) => {
      const [fromNow, fromBefore] = [s.real(() => now), s.real(() => before)];
      const axes = points.axes.map((axis, k) => {
        const [position, force, last] = [points.columns[k], forces[k], previous?.[k]].map(
          (column) => column && s.column(column),
        );
        const moved = `${position!.at('me')} + (${fromNow} * velocity${last ? ` - ${fromBefore} * ${last.at('me')}` : ''})`;
        return /* wgsl */ `{
        let velocity = ${s.real(mobility)} * ${force!.at('me')};
        ${axis.border === 'none' ? '' : position!.set('me', enter(s, axis, 'confine', moved))}
        ${force!.set('me', '0')}
        ${last?.set('me', 'velocity') ?? ''} }`;
      });
      return s.turnOf('agent', s.member(points.members, 'k')) + axes.join('\n');
    },
  );
  return {
    run({ dt }) {
      const weights = description.step(dt);
      [now, before] = [dt * weights.now, dt * weights.before];
      move();
    },
  };
}
