import { readFileSync } from 'node:fs';

/** A page's fenced blocks. One whose first line is a comment with a file name has that `name`. */
export function blocksOf(path) {
  return [...readFileSync(path, 'utf8').matchAll(/^```(\w+)\n(.*?)^```$/gms)].map(([, language, code]) => ({
    language,
    code,
    name: /^\/\/ ([\w.-]+\.\w+)\n/.exec(code)?.[1],
  }));
}
