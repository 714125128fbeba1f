import { cancelStreams } from './cancel-streams.js';

describe('cancelled streams', () => {
  for (const via of ['HTTP/1.1', 'HTTP/2'] as const) {
    it(`leave no timer, descriptor or undisposed service over ${via}`, () =>
      cancelStreams(['/waiting', '/ticking', '/file'], 200, via));
  }
});
