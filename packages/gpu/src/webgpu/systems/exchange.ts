import type { Column } from '@morula/ecs-core/internal';
import { Grouping } from '../kernels/grouping.js';
import type { Described, Steps } from '../planner.js';
import { positionOf } from '../shader/axes.js';
import { siteAt, sizeOf } from '../shader/media.js';
import type { Workspace } from '../workspace.js';

/** Each cell finds its voxel and its terms, and then each voxel serves its cells in order of id. */
export function exchange(
  work: Workspace,
  { field, points, volume, uptake, secretion, target }: Described<'exchange'>,
): Steps {
  const { medium, column, voxelVolume } = field;
  const count = (): number => points.members.size;
  const purpose = `the exchange of '${column.name}'`;
  const cells = new Grouping(work, purpose, count, () => sizeOf(medium));
  const terms = work.region(purpose, () => 2 * count());
  let perVolume = 0;
  const prepare = work.kernel(count, (s) => {
    const valueOf = (source: Column | number): string =>
      typeof source === 'number' ? s.real(source) : s.column(source).at('me');
    return /* wgsl */ `
      ${s.turnOf('agent', s.member(points.members, 'k'))}
      let voxel = ${siteAt(s, medium, positionOf(s, points, 'me'))};
      let share = ${s.real(() => perVolume)} * ${valueOf(volume)};
      let taken = ${valueOf(uptake)};
      let given = ${valueOf(secretion)};
      let gain = share * given * ${valueOf(target)};
      let loss = share * (given + taken);
      ${s.require('voxel >= 0', `It is outside field '${column.name}'. Make the field larger, or wall the space.`)}
      ${s.require('is_finite(abs(gain) + loss) && min(share, min(taken, given)) >= 0.0', 'Its volume and its rates of uptake and secretion must be finite, and at least 0.')}
      ${s.array(cells.keys).set('k', 'voxel')}
      ${s.array(terms, 'real').set('2 * k', 'gain')}
      ${s.array(terms, 'real').set('2 * k + 1', 'loss')}`;
  });
  const apply = work.kernel(
    () => sizeOf(medium),
    (s) => {
      const [values, own] = [s.column(column), s.array(terms, 'real')];
      // The first form keeps a small loss from being rounded away beside 1, and the second a small remainder.
      return cells.each(
        s,
        'k',
        /* wgsl */ `
      let fed = ${values.at('k')} + ${own.at('2 * item')};
      let loss = ${own.at('2 * item + 1')};
      ${values.set('k', 'select(fed / (1.0 + loss), fed - fed * (loss / (1.0 + loss)), loss < 1.0)')}`,
      );
    },
  );
  return {
    run({ dt }) {
      if (count() === 0) return;
      perVolume = dt / voxelVolume;
      prepare();
      cells.run();
      apply();
    },
  };
}
