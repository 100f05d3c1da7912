export function mean(readings: number[]): number {
  const sum = readings.reduce((total, reading) => total + reading, 0);
  return sum / readings.length;
}

export function isOverheating(readings: number[]): boolean {
  return mean(readings) > 50;
}
