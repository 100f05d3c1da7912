import { Matrix, SingularValueDecomposition } from 'ml-matrix';

const SIZE = 130;
const rows = Array.from({ length: SIZE }, (_, row) =>
  Array.from({ length: SIZE }, (_, column) => Math.sin(row * row + column * column * 3 + row * column)),
);

export const run = () => new SingularValueDecomposition(new Matrix(rows)).diagonal[3];
export const makeNaN = () => new Matrix([[0]]).div(0);
