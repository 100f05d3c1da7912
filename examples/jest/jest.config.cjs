module.exports = require('nantrace/jest-config')({});
