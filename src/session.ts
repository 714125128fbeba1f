export { RedisSessionStore, type RedisSessionStoreOptions } from './session/redis-session-store.js';
export { loadSession, type SessionOptions, sessions, type SessionStore } from './session/sessions.js';
