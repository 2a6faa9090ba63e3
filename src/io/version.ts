/** This package's version. */
export const VERSION: string = require("../../package.json").version;
