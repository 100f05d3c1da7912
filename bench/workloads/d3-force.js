import { forceCenter, forceCollide, forceLink, forceManyBody, forceSimulation } from 'd3-force';

export function simulate(centre, count = 400) {
  const nodes = Array.from({ length: count }, () => ({}));
  const links = nodes.slice(1).map((_, index) => ({ source: index >> 1, target: index + 1 }));
  const simulation = forceSimulation(nodes).stop();
  simulation.force('charge', forceManyBody()).force('link', forceLink(links)).force('collide', forceCollide(4));
  return simulation.force('centre', forceCenter(centre, centre)).tick(20).nodes()[7].x;
}

export const run = () => simulate(0);
export const makeNaN = () => simulate('middle', 10);
