// The hygrometer on the ridge has failed and sends 0. The logarithm of that is -Infinity, and ∞/∞ is NaN.
import { readFileSync } from 'node:fs';

interface Reading {
  station: string;
  celsius: number;
  humidity: number;
}

function parseReading(row: string): Reading {
  const [station, celsius, humidity] = row.split(',');
  return { station, celsius: Number(celsius), humidity: Number(humidity) };
}

/** The Magnus formula. */
function dewPoint({ celsius, humidity }: Reading): number {
  const gamma = Math.log(humidity / 100) + (17.62 * celsius) / (243.12 + celsius);
  return (243.12 * gamma) / (17.62 - gamma);
}

const rows = readFileSync(process.argv[2], 'utf8').trim().split('\n').slice(1);
const points = rows.map(parseReading).map(dewPoint);
const mean = points.reduce((sum, point) => sum + point, 0) / points.length;
console.log(`Mean dew point: ${mean.toFixed(1)} °C`);
