import Matter from 'matter-js';

const { Bodies, Common, Composite, Engine, Vector } = Matter;

export function simulate(gravity, count = 120) {
  Common._nextId = Common._seed = 0;
  const engine = Engine.create({ gravity: { x: gravity, y: gravity } });
  const crates = Array.from({ length: count }, (_, index) =>
    Bodies.rectangle(30 + (index % 12) * 31, 500 - Math.floor(index / 12) * 31, 30, 30),
  );
  Composite.add(engine.world, [...crates, Bodies.rectangle(400, 540, 3000, 40, { isStatic: true })]);
  for (let step = 0; step < 40; step++) Engine.update(engine, 16);
  return crates[20].position.y;
}

export const run = () => simulate(0.5);
export const makeNaN = () => Vector.dot({}, {});
