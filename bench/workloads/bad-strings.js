const fields = Array.from({ length: 1_000_000 }, (_, index) => `n/a ${index}`);

export function run() {
  let refused = 0;
  for (const field of fields) {
    const amount = parseFloat(field);
    if (Number.isNaN(amount)) refused++;
  }
  return refused;
}

export const makeNaN = () => fields.none * 2;
