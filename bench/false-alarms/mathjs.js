import * as math from 'mathjs';

for (const text of ['2 + 3 * 4', 'sqrt(-4)', 'log(-1)', '(-8)^(1/3)', 'sin(45 deg)^2', '5 cm to inch', 'det([1, 2; 3, 4])', 'inv([1, 2; 3, 4])', '5!', 'acos(2)', 'mod(7, 3)', 'gamma(0.5)']) math.format(math.evaluate(text), 6);
math.mean([1, 2, 4]), math.std([1, 2, 4]), math.median([3, 1, 2]), math.round(2.345, 2), math.gcd(12, 18), math.norm([3, 4]), math.lusolve([[2, 1], [1, 3]], [1, 2]), math.eigs([[2, 1], [1, 2]]);
math.add(math.fraction(1, 3), math.fraction('0.25')).toString(), math.bignumber('0.1').plus(0.2).sqrt().toString(), math.complex('2 + 3i').mul(2).toString();
math.derivative('x^2 + sin(x)', 'x').toString(), math.simplify('2 x + 3 x').toString(), math.unit('3 km/h').toNumber('m/s'), math.range(0, 5).toArray(), math.isNumeric('x');
