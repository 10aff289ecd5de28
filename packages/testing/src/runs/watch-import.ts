import type { Model } from '@morula/ecs-core';
import { noteUse, startSpies } from './spies.js';

/** The system that is named for what a model's file does outside its functions. */
export const IMPORT = 'the import of the model';

/** Node and the packages that load a model read the clock too. */
function isCalledByModel(): boolean {
  const frames = new Error('A use').stack?.split('\n').slice(1) ?? [];
  const caller = frames.find((frame) => !/runs[\\/](spies|watch-import)\.[jt]s/.test(frame));
  return caller !== undefined && !/\bnode:|node_modules/.test(caller);
}

/** Loads a model so that `check` also sees the chance and the clocks that its file uses at once, or keeps under other names. */
export async function watchImport<M extends Model>(load: () => Promise<M>): Promise<M> {
  const spies = startSpies(isCalledByModel);
  const model = await load().finally(() => spies.stop());
  return {
    ...model,
    setup(sim, params) {
      for (const source of spies.uses.keys()) noteUse(source, IMPORT);
      return model.setup(sim, params);
    },
  };
}
