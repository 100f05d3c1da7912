import * as d3 from 'd3-array';

// Gaps in data are normal, and d3 documents that it skips them.
const readings = [3, 1, undefined, 4, null, 1.5, 9, 'n/a', 2.6];
const clean = [3, 1, 4, 1.5, 9, 2.6];
for (const statistic of ['min', 'max', 'extent', 'sum', 'fsum', 'mean', 'median', 'mode', 'variance', 'deviation', 'count', 'cumsum', 'minIndex', 'maxIndex']) d3[statistic](readings);
d3.quantile(readings, 0.9), d3.quantileSorted(d3.sort(clean), 0.5), d3.rank(clean), d3.least(clean), d3.greatest(clean), d3.pairs(clean), d3.blur([...clean], 1);
d3.bisect([1, 2, 3], 2), d3.bisector((d) => d.x).center([{ x: 1 }, { x: 2 }], 1.4), d3.ticks(0, 1, 7), d3.ticks(5, 5, 3), d3.tickStep(0, 97, 5), d3.nice(0.3, 9.6, 5), d3.range(5), d3.range(0, 1, 0.2);
d3.bin()(clean), d3.bin().thresholds(d3.thresholdScott)(clean), d3.bin()([2, 2]), d3.bin()([]), d3.rollup(clean, (v) => v.length, Math.round), d3.sort(['b', 'a']), d3.shuffle([...clean]);
