export const WRAP_THE_CONFIG = "wrap Jest's config: module.exports = require('nantrace/jest-config')(config)";
