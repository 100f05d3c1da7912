/** The index of the last of the ascending `numbers` that is at most `limit`, or 0 if none is. */
export function lastAtMost(numbers: number[], limit: number): number {
  let low = 0;
  for (let high = numbers.length; high - low > 1;) {
    const middle = (low + high) >> 1;
    if (numbers[middle] <= limit) low = middle;
    else high = middle;
  }
  return low;
}
