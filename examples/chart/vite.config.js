import nantrace from 'nantrace/vite';

export default { plugins: [nantrace()] };
