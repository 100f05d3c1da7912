/** The runtime's knowledge of projects and source map files, for use outside its realm. */
import { connect } from '../runtime/node/outside.js';

connect({ process, getBuiltinModule: process.getBuiltinModule });

export { parseMap, readMapOf } from '../runtime/node/map-file.js';
export { findProjectRoot, projectPath, sourcePath } from '../runtime/node/project.js';
export { readSpool, writeReport, writeSpooled } from '../runtime/node/spool.js';
export { printFinding, printSummary, warn, writeLine } from '../runtime/node/terminal.js';
