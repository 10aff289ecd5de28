import type { Params, ParamValue } from '@morula/ecs-core';
import { paramsFrom, parseAssignments } from './arguments.js';
import type { StudyFlags } from './studies.js';

/** A file of parameters, such as a run.json or a best.json, may hold them all. Those that are varied then give way. */
export async function paramsBesides(
  varied: readonly string[],
  declared: Params,
  { params, set = [] }: StudyFlags,
): Promise<Record<string, ParamValue>> {
  const filed = Object.entries(await paramsFrom(declared, { params }));
  return {
    ...Object.fromEntries(filed.filter(([name]) => !varied.includes(name))),
    ...parseAssignments(declared, set),
  };
}
