import { cancelStreams } from '../responses/items/cancel-streams.js';

describe('10,000 cancelled streams', () => {
  it('leave no timer, descriptor or undisposed service', () =>
    cancelStreams(['/waiting', '/ticking', '/file'], 10_000, 'HTTP/2'));
});
