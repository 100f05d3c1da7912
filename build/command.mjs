// The command.
import { forNode } from './bundle.mjs';

export default () => [forNode('src/cli/index.ts', 'cli.cjs'), forNode('src/report/command.ts', 'report.cjs')];
