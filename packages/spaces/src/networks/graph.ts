import { InputError } from '@morula/ecs-core';
import { checkNumber, checkOptions, show } from '@morula/ecs-core/internal';

/** What a node is called. */
export type NodeName = string | number;
/** In a directed graph it leads from the first node to the second. */
export type Edge = readonly [from: NodeName, to: NodeName];

/** A graph as plain data. */
export interface Graph {
  /** A count, for nodes named 0, 1, 2 and so on, or their names. */
  readonly nodes: number | readonly NodeName[];
  readonly edges: readonly Edge[];
  /** Whether an edge leads only from its first node to its second. The default is false. */
  readonly directed?: boolean;
}

/** As much of a graphology graph as a network reads. */
export interface GraphologyGraph {
  readonly type: 'directed' | 'undirected' | 'mixed';
  nodes(): string[];
  edges(): string[];
  extremities(edge: string): [string, string];
  isDirected(edge: string): boolean;
}

/** A list of edges has the nodes that it names: if all are whole numbers, those from 0 to the highest. */
export type GraphSource = Graph | readonly Edge[] | GraphologyGraph;

export const MAX_NODES = 10_000_000;

export function checkNodeName(name: unknown): NodeName {
  if (typeof name === 'string' || Number.isFinite(name)) return name as NodeName;
  throw new InputError(`The name of a node is a text or a number, and not ${show(name)}.`);
}

function checkEdges(edges: unknown): readonly Edge[] {
  const odd: unknown = Array.isArray(edges)
    ? edges.findIndex((edge) => !Array.isArray(edge) || edge.length !== 2)
    : 0;
  if (odd === -1) return edges as Edge[];
  throw new InputError(
    `Edges are a list of pairs, such as [[0, 1], [1, 2]], but got ${show(Array.isArray(edges) ? edges[odd as number] : edges)}.`,
  );
}

function fromEdges(edges: readonly Edge[]): Graph {
  const names = [...new Set(edges.flat())];
  if (!names.every((name) => Number.isInteger(name) && (name as number) >= 0)) return { nodes: names, edges };
  const highest = names.reduce<number>((most, name) => Math.max(most, name as number), -1);
  if (highest < MAX_NODES) return { nodes: highest + 1, edges };
  throw new InputError(
    `An edge names node ${highest}, which would make more than ${MAX_NODES} nodes. List them: { nodes, edges }.`,
  );
}

function fromGraphology(graph: GraphologyGraph): Graph {
  const keys = graph.edges();
  const directed = graph.type === 'directed' || keys.some((key) => graph.isDirected(key));
  const edges = keys.flatMap((key): Edge[] => {
    const [from, to] = graph.extremities(key);
    return directed && !graph.isDirected(key)
      ? [
          [from, to],
          [to, from],
        ]
      : [[from, to]];
  });
  return { nodes: graph.nodes(), edges, directed };
}

export function toGraph(source: GraphSource): Graph {
  if (Array.isArray(source)) return fromEdges(checkEdges(source));
  if (typeof (source as GraphologyGraph)?.extremities === 'function')
    return fromGraphology(source as GraphologyGraph);
  const graph = source as Graph;
  checkOptions('A graph', graph, ['nodes', 'edges', 'directed']);
  checkNumber('The number of nodes', Array.isArray(graph.nodes) ? graph.nodes.length : graph.nodes, {
    min: 0,
    max: MAX_NODES,
    integer: true,
  });
  checkEdges(graph.edges);
  if (typeof (graph.directed ?? false) !== 'boolean')
    throw new InputError(`A graph's option directed must be true or false, but is ${show(graph.directed)}.`);
  return { ...graph, directed: graph.directed ?? false };
}
