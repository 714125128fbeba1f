import { readFileSync } from 'node:fs';

const blocksIn = (text) =>
  [...text.matchAll(/^```(\w+)\n(.*?)^```$/gms)].map(([, language, code]) => ({
    language,
    code,
    name: /^\/\/ ([\w.-]+\.\w+)\n/.exec(code)?.[1],
  }));

/** A page's fenced blocks. One whose first line is a comment with a file name has that `name`. */
export const blocksOf = (path) => blocksIn(readFileSync(path, 'utf8'));

/** Each heading of a page, with the blocks between it and the next. */
export const sectionsOf = (path) =>
  readFileSync(path, 'utf8')
    .split(/^(?=#+ )/m)
    .map((text) => {
      const [, marks, title] = /^(#*) ?(.*)/.exec(text);
      const anchor = title.toLowerCase().replace(/[^\w -]/g, '');
      return { level: marks.length, anchor: anchor.replaceAll(' ', '-'), blocks: blocksIn(text) };
    });
