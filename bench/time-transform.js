// Transforms the given files in this process, and prints the best time and the sizes.
import { sourceOf, transformWith } from './prepare.js';

const [variant, ...files] = process.argv.slice(2);
const sources = files.map(sourceOf);
let milliseconds = Infinity;
let outputs;
// Small packages get more rounds, or the figure would be that of V8 warming up.
for (let round = 0, end = performance.now() + 4000; round < 2 || performance.now() < end; round++) {
  const start = performance.now();
  outputs = files.map((file, index) => transformWith(variant, file, sources[index]));
  milliseconds = Math.min(milliseconds, performance.now() - start);
}
const bytes = (texts) => texts.reduce((sum, text) => sum + Buffer.byteLength(text), 0);
console.log(JSON.stringify({ milliseconds, growth: bytes(outputs) / bytes(sources) }));
