// Run `npx vite examples/chart`. The line stops at March; the badge in the corner says why.
// The fix is `Number(figure.replaceAll(',', ''))` in sales.ts.
import { draw } from './chart.ts';
import { sales } from './sales.ts';

draw(document.querySelector('svg')!, sales);

import.meta.hot?.accept();
