import _ from 'lodash';

const people = [{ name: 'Ada', age: 36 }, { name: 'Bo', age: 17 }, { name: 'Cy', age: 52 }, { name: 'Di' }];
const ages = [36, 17, 52];
_.chunk(ages, 2), _.chunk(ages), _.take(ages), _.drop(ages, 2), _.range(4), _.range(0, 20, 5), _.times(3, String), _.nth(ages, -1), _.nth(ages);
_.sortBy(people, 'age'), _.orderBy(people, ['age', 'name'], ['desc']), _.groupBy(people, (p) => p.name.length), _.keyBy(people, 'name');
_.sum(ages), _.sumBy(people, 'age'), _.mean(ages), _.maxBy(people, 'age'), _.minBy(people, 'age'), _.max(ages), _.sortedIndex([1, 5, 9], 6);
_.clamp(7, 1, 5), _.clamp(7, 5), _.inRange(3, 5), _.round(4.567, 2), _.floor(4060, -2), _.ceil(4.1), _.random(1, 5), _.sample(ages), _.shuffle(ages);
_.toInteger('3.2'), _.toInteger(undefined), _.toNumber('0b11'), _.toFinite('x'), _.toSafeInteger('9'), _.isInteger('3'), _.isNaN(3), _.isNaN(undefined), _.parseInt('08');
_.pad('a', 5), _.padStart('7', 3, '0'), _.repeat('ab', 2), _.truncate('a long sentence to cut', { length: 10 }), _.camelCase('two words'), _.endsWith('abc', 'c'), _.startsWith('abc', 'a');
_.get(people, '[0].name'), _.set({}, 'a[0].b', 1), _.has(people, 'x.y'), _.pick(people[0], 'name'), _.omit(people[0], 'age'), _.merge({}, people[0], { a: { b: [1] } });
_.isEqual(people, _.cloneDeep(people)), _.isEqual(new Date(0), new Date(0)), _.uniq([1, 1, 2]), _.difference(ages, [17]), _.includes(ages, 17), _.indexOf(ages, 52), _.lastIndexOf(ages, 52);
_.flattenDepth([[1, [2]]]), _.zip(ages, ages), _.fill([1, 2, 3], 0), _.slice(ages, 1), _.findIndex(people, { name: 'Bo' }), _.findLastIndex(people, 'age'), _.template('<%= a %>')({ a: 1 });
_(people).filter('age').map('age').take(2).value(), _.curry((a, b) => a + b)(1)(2), _.partial(Math.max, 1)(2), _.memoize(Math.sqrt)(4), _.once(() => 1)();
_.debounce(() => {})(), _.debounce(() => {}, 5, { maxWait: 9 })(), _.throttle(() => {}, 5)(), _.delay(() => {}, 1), _.defer(() => {});
