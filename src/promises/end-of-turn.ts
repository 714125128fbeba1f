import timers from 'node:timers';

// Taken now, so that an application's tests can fake timers and still be answered.
const { setImmediate } = timers;

/**
 * Settles once the event loop has read all the sockets that were ready. Each caller has a promise of its own, and so goes
 * on undisturbed: on a shared one, another handler could change a returned object before it is sent.
 */
export function endOfTurn(): Promise<void> {
  return new Promise((resolve) => void setImmediate(resolve));
}
