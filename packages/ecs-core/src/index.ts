export type { Agent } from './agents/agent.js';
export type { Agents, Sources } from './agents/agents.js';
export type { BirthEvent, DeathEvent, DivisionEvent } from './agents/streams.js';
export type { Backend, BackendReport } from './backend/backend.js';
export type { AsyncRunOptions } from './backend/driver.js';
export { component, not } from './components/component.js';
export type { Columns, Component, ComponentOptions, Field, Term, Values } from './components/component.js';
export {
  bool,
  data,
  enumOf,
  f32,
  f64,
  i16,
  i32,
  i53,
  i8,
  ref,
  u16,
  u32,
  u8,
  vec,
} from './components/field-types.js';
export type { FieldType, Vector } from './components/field-types.js';
export { embed, type Embedding, type EmbedOptions } from './embedding/embedding.js';
export { type LoggedInput, replay } from './embedding/inputs.js';
export type { Interpolated, InterpolateOptions } from './embedding/interpolated.js';
export type { Arrays, LiveColumns } from './embedding/live-columns.js';
export { InputError, LimitError, RunError, StaleError } from './errors/errors.js';
export {
  event,
  type EventContext,
  type EventKind,
  type EventOptions,
  type RecurrenceOptions,
} from './events/event.js';
export type { Events, PendingEvent } from './events/queue.js';
export { InvariantError } from './invariants/inspector.js';
export type { Invariant, InvariantOptions } from './invariants/invariant.js';
export { type Law, law, type LawOptions } from './invariants/law.js';
export { invariant } from './invariants/makers.js';
export type { Quantity } from './invariants/quantities.js';
export { math } from './math/math.js';
export { type Model, model } from './model/model.js';
export { param } from './model/params.js';
export type { Param, ParamOptions, Params, ParamValue, ParamValues } from './model/params.js';
export type { Random } from './random/random.js';
export type { Seed } from './random/seed.js';
export { randomStream } from './random/sequential.js';
export { after, before, every, type Interval, type OwnInterval, stage } from './schedule/groups.js';
export { type Inputs, type Rule, rule, type RuleOptions } from './schedule/rule.js';
export { siteRule, type SiteRuleOptions } from './schedule/site-rule.js';
export { type Context, type RuleReport, type System, system } from './schedule/system.js';
export { type AgentSet, agentSet } from './sets/agent-set.js';
export type { AgentCollection } from './sets/collection.js';
export type { Groups } from './sets/groups.js';
export type { Key, Measure } from './sets/measures.js';
export type { Conditions, Selection } from './sets/selection.js';
export type { ComputeOptions, SimulationOptions } from './simulation/options.js';
export { explain } from './simulation/explain.js';
export type { SystemReport } from './schedule/schedule.js';
export { simulate } from './simulation/simulation.js';
export type { MetricsEvent, RunOptions, StepEvent, StopReason } from './simulation/runner.js';
export type { Portrayal, Simulation } from './simulation/simulation.js';
export type { Snapshot } from './simulation/snapshot.js';
export { type Total, total } from './simulation/total.js';
export type { Duration, Rate, TimeUnit } from './time/units.js';
