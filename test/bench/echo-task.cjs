// A task that does nothing, so that its time is all overhead.
module.exports = require("../../dist/engine/search/pool.js").serve({
  echoTask: async (_problem, input) => input,
});
