// The same tests with no provider and no assertion, for Mocha's own growth.
require('./service')(() => {});
