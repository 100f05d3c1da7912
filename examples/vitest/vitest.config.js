import nantrace from 'nantrace/vite';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  plugins: [nantrace()],
  test: { setupFiles: ['nantrace/vitest'] },
});
