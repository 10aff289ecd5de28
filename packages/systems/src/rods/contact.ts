// These capture nothing, so that the equations of rods are compiled with them written out.

export interface ContactLaw {
  readonly stiffness: number;
  readonly normalDamping: number;
  readonly tangentialDamping: number;
}

/**
 * Hertzian contact with damping, and friction up to a share of the normal force (Volfson et al. 2008). It never pulls.
 * @param nx with `ny`, the unit normal toward the body that feels the force
 * @param wx with `wy`, that body's velocity at the point of contact, less the other's
 * @param mass the reduced mass
 */
export function contactForce(
  law: ContactLaw,
  friction: number,
  overlap: number,
  mass: number,
  nx: number,
  ny: number,
  wx: number,
  wy: number,
): { x: number; y: number } {
  const root = Math.sqrt(overlap);
  const parting = wx * nx + wy * ny;
  const normal = Math.max(0, overlap * (law.stiffness * root - law.normalDamping * mass * parting));
  const grip = Math.min(law.tangentialDamping * mass * root, friction * normal);
  return { x: normal * nx - grip * (wx - parting * nx), y: normal * ny - grip * (wy - parting * ny) };
}
