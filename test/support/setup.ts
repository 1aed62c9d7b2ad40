import { configure } from '@otel-expect/core';

// Many tests log errors on purpose.
configure({ show: 'silent' });
