export { Cell, Division, type PerCell } from './cells/cell.js';
export { die, poison, type PoisonOptions, removeDead, starve } from './cells/death.js';
export { grow, type GrowthOptions } from './cells/grow.js';
export { type Transition, type TransitionOptions, transitions } from './cells/transitions.js';
export { type Culture, culture, type CultureOptions } from './culture/culture.js';
export { Cycle, cycle, type CycleOptions } from './cycle/cycle.js';
export type { Lifetime } from './cycle/lifetime.js';
export { diffuse, type DiffusionOptions } from './diffusion/diffuse.js';
export { exchange, type ExchangeOptions } from './diffusion/exchange.js';
export { solveTridiagonal, type Tridiagonal } from './diffusion/tridiagonal.js';
export { divide, type DivideOptions } from './division/divide.js';
export { type Crawl, crawl } from './lattice/crawl.js';
export { Affinity, Displacement, type Lattice, Motility } from './lattice/lattice.js';
export { Force } from './mechanics/force.js';
export { Body } from './mechanics/body.js';
export { softSphere, type SoftSphereOptions } from './mechanics/laws/soft-sphere.js';
export { Sphere, sphereMotion, type SphereOptions } from './mechanics/spheres.js';
export { harmonic } from './mechanics/laws/harmonic.js';
export type { PairLaw } from './mechanics/laws/pair-law.js';
export { repulsionAdhesion, type RepulsionAdhesionOptions } from './mechanics/laws/repulsion-adhesion.js';
export { move, type MoveOptions, PreviousVelocity } from './mechanics/move.js';
export { type Push, push, type PushOptions } from './mechanics/push.js';
export { decay, type DecayOptions } from './substrates/decay.js';
export { flux, type FluxOptions } from './substrates/flux.js';
export { type Substrate, substrate, type SubstrateOptions } from './substrates/substrate.js';
export { supply, type SupplyOptions } from './substrates/supply.js';
export {
  type EquationOptions,
  type Equations,
  equations,
  type EquationsOf,
  globalEquations,
  type Rates,
  siteEquations,
} from './equations/equations.js';
export { type Solution, solve } from './equations/solve.js';
export { adamsBashforth } from './integrators/adams-bashforth.js';
export { automatic } from './integrators/automatic.js';
export { dormandPrince } from './integrators/dormand-prince.js';
export { euler } from './integrators/euler.js';
export { eulerHeun } from './integrators/euler-heun.js';
export { eulerMaruyama } from './integrators/euler-maruyama.js';
export { heun } from './integrators/heun.js';
export type { Integrator, Multistep, Step } from './integrators/integrator.js';
export { rk4 } from './integrators/rk4.js';
export { rosenbrock } from './integrators/rosenbrock.js';
export { divideRods, type RodDivisionOptions } from './rods/division.js';
export { rodGrowth, type RodGrowthOptions } from './rods/growth.js';
export { rodMotion, type RodOptions } from './rods/motion.js';
export { Rod, RodContact } from './rods/rod.js';
export type { SolverOptions } from './solver/control.js';
export { type Lineage, lineage, type LineageNode, type LineageOptions } from './lineage/lineage.js';
export type { CellValues, Inheritance, LifeContext, Offspring } from './population/brood.js';
export type { Census, PopulationSnapshot } from './population/census.js';
export type { Control } from './population/controls/control.js';
export { direct } from './population/controls/direct.js';
export { forward } from './population/controls/forward.js';
export { lax, type LaxOptions } from './population/controls/lax.js';
export { strict, type StrictOptions } from './population/controls/strict.js';
export { thinning } from './population/controls/thinning.js';
export { Life } from './population/life.js';
export { type Jump, lifeByCode } from './population/lives/by-code.js';
export { type LifeEquationOptions, lifeByEquations } from './population/lives/by-equations.js';
export { lifeByReactions, type LifeReactionOptions } from './population/lives/by-reactions.js';
export type { LifeCourse } from './population/lives/course.js';
export { type Population, population, type PopulationOptions } from './population/population.js';
export { type Subsample, subsample, type SubsampleOptions } from './population/subsample.js';
export { type Reaction, type ReactionNetwork, reactions } from './reactions/network.js';
export { react } from './reactions/react.js';
