import type { Described } from '../../webgpu/planner.js';
import { literal } from '../numbers.js';
import type { GlSteps } from '../planner.js';
import type { GlProcessor } from '../processor.js';
import { facesOf, liesOn, liesOnAny, OWN_SITE, sizeOf, stepTo } from '../sites.js';

/** The most that a voxel loses in one part. It is short of all, so that rounding takes none below 0. */
const NEARLY_ALL = 1 - 1e-6;

export function explicitDiffusion(
  processor: GlProcessor,
  description: Described<'explicit diffusion'>,
): GlSteps {
  const { field, border } = description;
  const { medium, column } = field;
  const mirror = processor.residence.column(column);
  const isPinned = !Number.isNaN(border);
  const differences = facesOf(medium).map(
    (face) => `
      near = ${liesOn(medium, face, 'site')} ? site : site + ${literal(stepTo(medium, face))};
      sum += (${isPinned ? `${liesOnAny(medium, 'near')} ? ${literal(border)} : ` : ''}values[near]) - own;`,
  );
  const source = `function (values, share, loss) {
    ${OWN_SITE}
    ${isPinned ? `if (${liesOnAny(medium, 'site')}) return ${literal(border)};` : ''}
    const own = values[site];
    let near = 0;
    let sum = 0;
    ${differences.join('')}
    return own + (share * sum - loss * own);
  }`;
  const pass = { source, sites: sizeOf(medium) };
  const own = new Set([mirror]);
  return {
    uses: own,
    writes: own,
    run({ dt }) {
      const { parts, share, loss } = description.step(dt);
      const safe = Math.min(1, NEARLY_ALL / (2 * medium.shape.length * share + loss));
      for (let done = 0; done < parts; done++)
        processor.replace(
          mirror,
          processor.run(pass, [processor.textureOf(mirror), safe * share, safe * loss]),
        );
    },
  };
}
