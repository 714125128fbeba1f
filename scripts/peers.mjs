import { readFileSync } from 'node:fs';

const { peerDependencies, peerDependenciesMeta } = JSON.parse(readFileSync('package.json', 'utf8'));

/** Each peer that is not optional, at the first version that its range names. */
export const OLDEST_PEERS = Object.fromEntries(
  Object.entries(peerDependencies)
    .filter(([name]) => !peerDependenciesMeta[name]?.optional)
    .map(([name, range]) => [name, /\d+\.\d+\.\d+/.exec(range)[0]]),
);

export const specifiers = (versions) => Object.entries(versions).map(([name, version]) => `${name}@${version}`);
