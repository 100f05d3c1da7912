import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pack, unpack } from '../../runtime/pack.ts';

test('any text comes back from being packed and saved as UTF-8', () => {
  const pieces = fc.array(fc.constantFrom('~', '~~~~~~~', 'a', 'const x = ', '😀', '😁', 'é', '\n', 'x'.repeat(200)), {
    maxLength: 300,
    size: 'max',
  });
  fc.assert(
    fc.property(pieces, (parts) => unpack(Buffer.from(pack(parts.join(''))).toString()) === parts.join('')),
    { seed: 1 },
  );
});

test('repeats take little room', () => {
  expect(pack('out[0] = a[0] * b[0];\n'.repeat(100)).length).toBeLessThan(200);
});
