import type { Described, Steps } from '../planner.js';
import { facesOf, sizeOf, strideOf } from '../shader/media.js';
import type { Workspace } from '../workspace.js';

/** The most that a voxel loses in one part. It is short of all, so that rounding takes none below 0. */
const NEARLY_ALL = 1 - 1e-6;

export function explicitDiffusion(work: Workspace, description: Described<'explicit diffusion'>): Steps {
  const { field, border } = description;
  const { medium, column } = field;
  const sites = (): number => sizeOf(medium);
  const next = work.region(`the diffusion of '${column.name}'`, sites);
  let step = { parts: 0, share: 0, loss: 0 };
  const safe = (): number => Math.min(1, NEARLY_ALL / (2 * medium.shape.length * step.share + step.loss));
  const part = work.kernel(sites, (s) => {
    const pinned = (value: string, site: string): string =>
      Number.isNaN(border) ? value : `select(${value}, ${s.real(border)}, ${facesOf(s, medium, site)} != 0)`;
    const at = (site: string): string => pinned(s.column(column).at(site), site);
    const differences = medium.shape.flatMap((_, axis) =>
      [-1, 1].map(
        (way, side) =>
          `{ let near = select(k + ${s.int(way * strideOf(medium, axis))}, k, (faces & ${1 << (2 * axis + side)}) != 0); sum += ${at('near')} - own; }`,
      ),
    );
    const change = `${s.real(() => safe() * step.share)} * sum - ${s.real(() => safe() * step.loss)} * own`;
    return /* wgsl */ `
      let faces = ${facesOf(s, medium, 'k')};
      let own = ${at('k')};
      var sum = 0.0;
      ${differences.join('\n')}
      ${s.array(next, 'real').set('k', pinned(`own + (${change})`, 'k'))}`;
  });
  const swap = work.replacing(work.residence.column(column), next);
  return {
    run({ dt }) {
      step = description.step(dt);
      for (let done = 0; done < step.parts; done++) {
        part();
        swap();
      }
    },
  };
}
