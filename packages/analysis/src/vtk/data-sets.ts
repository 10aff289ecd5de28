import { InputError, type Simulation } from '@morula/ecs-core';
import { engineOf } from '@morula/ecs-core/internal';
import type { Sink } from '../writers/writer.js';
import { agentPoints } from './agents.js';
import { boxOf, hasCenters, isContinuous, isSiteValues } from './geometry.js';
import { sitePoints, voxelImage } from './sites.js';
import { type DataArray, type Element, numberArray, writeXml } from './xml.js';

/** The agents of a space, a field or a layer, as ParaView reads it. */
export interface VtkDataSet {
  /** `agents`, or that of the field or layer, made fit for a file and unlike the others. */
  readonly name: string;
  readonly ending: 'vtp' | 'vti';
  /** Writes its present state, and closes the sink. */
  write(sink: Sink): void;
}

/** All that lies somewhere in a simulation. If nothing does, it throws. */
export function vtkDataSets(sim: Simulation): VtkDataSet[] {
  const engine = engineOf(sim);
  const sets: VtkDataSet[] = [];

  function add(title: string, ending: VtkDataSet['ending'], make: (about: DataArray[]) => Element): void {
    // Windows keeps some names for devices.
    const stem = title
      .replaceAll(/[^\p{L}\p{N}_-]+/gu, '_')
      .replace(/^(.{48}).+/u, '$1')
      .replace(/^(con|prn|aux|nul|com\d|lpt\d)$/i, '$1_');
    let name = stem;
    for (let copy = 2; sets.some((set) => set.name.toLowerCase() === name.toLowerCase()); copy++)
      name = `${stem}-${copy}`;
    function write(sink: Sink): void {
      try {
        if (engine.store.isolation.active)
          throw new InputError('Cannot write VTK in a simultaneous rule. Do it in a system after it.');
        writeXml(sink, make([numberArray('TimeValue', [sim.time]), numberArray('step', [sim.steps])]));
      } finally {
        sink.close?.();
      }
    }
    sets.push({ name, ending, write });
  }

  for (const part of sim.added)
    if (isContinuous(part) || hasCenters(part))
      add('agents', 'vtp', (about) => agentPoints(engine, part, about));
  for (const field of sim.added.filter(isSiteValues)) {
    const box = boxOf(field);
    const { space } = field;
    if (box) add(field.name, 'vti', (about) => voxelImage(field, box, about));
    else if (hasCenters(space)) add(field.name, 'vtp', (about) => sitePoints(field, space, about));
  }
  if (sets.length > 0) return sets;
  throw new InputError(
    'VTK needs positions, and this model has no continuous space, grid, mesh or field. Write its agents as a table instead, as --agent-series does.',
  );
}
