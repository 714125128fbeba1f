export { RedisSessionStore, type RedisSessionStoreOptions } from './http/session/redis-session-store.js';
export { loadSession, type SessionOptions, sessions, type SessionStore } from './http/session/sessions.js';
