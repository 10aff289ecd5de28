// Each gives a function that draws an undirected graph, so that a network's graph follows from the run's seed.
import { InputError, LimitError, math, type Random } from '@morula/ecs-core';
import { checkNumber, checkOptions } from '@morula/ecs-core/internal';
import { type Edge, type Graph, MAX_NODES } from './graph.js';

const MAX_EDGES = 20_000_000;
const CHANCE = { min: 0, max: 1 };

function checkNodes(nodes: number): number {
  return checkNumber('The number of nodes', nodes, { min: 0, max: MAX_NODES, integer: true });
}

function checkEdgeCount(edges: number): void {
  if (edges > MAX_EDGES)
    throw new LimitError(
      `The graph would have ${Math.round(edges)} edges, and the limit is ${MAX_EDGES}. Make it smaller.`,
    );
}

/** Erdős and Rényi's graph: each pair of nodes is joined with this chance. The time follows the number of edges. */
export function randomGraph(options: {
  readonly nodes: number;
  readonly chance: number;
}): (random: Random) => Graph {
  checkOptions('randomGraph()', options, ['nodes', 'chance']);
  const nodes = checkNodes(options.nodes);
  const chance = checkNumber('The chance of an edge', options.chance, CHANCE);
  checkEdgeCount((chance * nodes * (nodes - 1)) / 2);
  return (random) => {
    const edges: Edge[] = [];
    // The number of pairs between two edges is geometric.
    for (let later = 1, earlier = -1; chance > 0 && later < nodes;) {
      earlier += 1 + (chance < 1 ? Math.floor(random.exponential(-math.log1p(-chance))) : 0);
      while (earlier >= later && later < nodes) earlier -= later++;
      if (later < nodes) edges.push([earlier, later]);
    }
    return { nodes, edges };
  };
}

/** Watts and Strogatz's graph: a ring in which each node has `degree` neighbors, and each edge is rewired by chance. */
export function smallWorld(options: {
  readonly nodes: number;
  readonly degree: number;
  readonly rewiring: number;
}): (random: Random) => Graph {
  checkOptions('smallWorld()', options, ['nodes', 'degree', 'rewiring']);
  const nodes = checkNodes(options.nodes);
  const degree = checkNumber('The degree of a small world', options.degree, {
    min: 0,
    max: Math.max(0, nodes - 1),
    integer: true,
  });
  const rewiring = checkNumber('The chance of rewiring', options.rewiring, CHANCE);
  if (degree % 2 === 1)
    throw new InputError(`The degree of a small world must be even, half to each side, but is ${degree}.`);
  checkEdgeCount((nodes * degree) / 2);
  return (random) => {
    const edges = Array.from(
      { length: (nodes * degree) / 2 },
      (_, k) => [k % nodes, (k + 1 + Math.floor(k / nodes)) % nodes] as [number, number],
    );
    const joined = Array.from({ length: nodes }, (_, node) => new Set([node]));
    for (const [from, to] of edges) {
      joined[from].add(to);
      joined[to].add(from);
    }
    for (const edge of edges) {
      const [from, old] = edge;
      if (!random.chance(rewiring) || joined[from].size === nodes) continue;
      while (joined[from].has(edge[1])) edge[1] = random.int(nodes);
      joined[from].add(edge[1]).delete(old);
      joined[edge[1]].add(from);
      joined[old].delete(from);
    }
    return { nodes, edges };
  };
}

/** Barabási and Albert's graph: it starts as a star, and each new node joins `links` others, in proportion to their degrees. */
export function preferentialAttachment(options: {
  readonly nodes: number;
  readonly links: number;
}): (random: Random) => Graph {
  checkOptions('preferentialAttachment()', options, ['nodes', 'links']);
  const nodes = checkNodes(options.nodes);
  const links = checkNumber('The links of a new node', options.links, {
    min: 1,
    max: nodes - 1,
    integer: true,
  });
  checkEdgeCount(links * (nodes - links));
  return (random) => {
    const edges = Array.from({ length: links }, (_, k): Edge => [0, k + 1]);
    for (let node = links + 1; node < nodes; node++) {
      const targets = new Set<Edge[0]>();
      // An end of a random edge is a node drawn by its degree.
      while (targets.size < links) targets.add(random.choice(edges)[random.int(2)]);
      for (const target of targets) edges.push([target, node]);
    }
    return { nodes, edges };
  };
}
