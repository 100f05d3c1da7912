// Transforms the given files in this process, and prints the best time and the sizes.
import { sourceOf, transformWith } from './prepare.js';

const [variant, ...files] = process.argv.slice(2);
const sources = files.map(sourceOf);
let milliseconds = Infinity;
let outputs;
for (let round = 0; round < 2; round++) {
  const start = process.cpuUsage();
  outputs = files.map((file, index) => transformWith(variant, file, sources[index]));
  const { user, system } = process.cpuUsage(start);
  milliseconds = Math.min(milliseconds, (user + system) / 1000);
}
const bytes = (texts) => texts.reduce((sum, text) => sum + Buffer.byteLength(text), 0);
console.log(JSON.stringify({ milliseconds, growth: bytes(outputs) / bytes(sources) }));
