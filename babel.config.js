// For examples/babel.
import nantrace from 'nantrace/babel';

export default {
  plugins: [nantrace],
  presets: ['@babel/preset-typescript'],
  sourceMaps: 'inline',
};
