// Builds examples/babel:  npx babel examples/babel -x .ts -d examples/babel/dist
export default {
  plugins: ['nantrace/babel'],
  presets: ['@babel/preset-typescript'],
  sourceMaps: 'inline',
};
