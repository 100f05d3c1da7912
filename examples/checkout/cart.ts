export interface Item {
  price: number;
  qty: number;
}

export function lineTotal(item: Item): number {
  const gross = item.price * item.qty;
  return gross;
}

export function orderTotal(items: Item[]): number {
  let sum = 0;
  for (const item of items) sum += lineTotal(item);
  return sum;
}
