import * as d3 from 'd3-scale';

for (const name of ['scaleLinear', 'scaleSqrt', 'scalePow', 'scaleLog', 'scaleSymlog']) {
  const scale = d3[name]().domain([1, 970]).range([0, 640]).nice().clamp(true);
  scale(40), scale(undefined), scale.invert(100), scale.ticks().map(scale.tickFormat()), scale.tickFormat(5, '.1s')(1200), scale.copy();
}
d3.scaleLinear([5, 5], [0, 10])(5), d3.scaleLinear([0, 1], ['red', '#00f'])(0.3), d3.scaleLinear([0, 1], ['0px', '10px'])(0.3), d3.scaleLinear([0, 1], ['white', 'transparent'])(0.3);
const time = d3.scaleTime([new Date(2020, 0, 1), new Date(2021, 5, 1)], [0, 500]).nice();
time(new Date(2020, 5, 1)), time.invert(7), time.ticks(6).map(time.tickFormat());
const band = d3.scaleBand(['a', 'b', 'c'], [0, 90]).padding(0.1).round(true);
band('b'), band('unknown'), band.bandwidth(), d3.scalePoint(['a'], [0, 1])('a'), d3.scaleOrdinal(['x', 'y'])('k');
d3.scaleQuantize([0, 1], ['a', 'b'])(0.7), d3.scaleQuantile([1, 2, undefined, 9], ['a', 'b'])(3), d3.scaleThreshold([0], ['a', 'b'])(1), d3.scaleSequential([0, 9], (t) => t)(3), d3.scaleDiverging([-1, 0, 4], (t) => t)(2);
