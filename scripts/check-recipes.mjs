// Follows the README and each recipe in an empty folder, as a user would, and compares the answers with those printed.
// node scripts/check-recipes.mjs [--apart] [some recipes' anchors, or readme]
// With --apart each runs its own install lines, which is slow. Otherwise all share one install.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs, stripVTControlCharacters } from 'node:util';
import { blocksOf, sectionsOf } from './markdown.mjs';
import { emptyProject, env, packedTarball } from './user-project.mjs';

const { name: NAME } = JSON.parse(readFileSync('package.json', 'utf8'));
const HOST = '127.0.0.1';
const PRINTED_PORT = '8080';
const STARTS_SERVER = /\bnode (--\S+ )*dist\//;

// swagger-ui-dist reports each install to a third party unless told not to.
env.SCARF_ANALYTICS = 'false';

const codeIn = (blocks, language) => blocks.filter((block) => block.language === language).map(({ code }) => code);
const commandsOf = (blocks) => codeIn(blocks, 'sh').flatMap((code) => code.trim().split('\n'));
const packagesOf = (command) => /^npm install (?:--save-dev )?(.*)/.exec(command)?.[1].split(' ') ?? [];

/** Each recipe's blocks, after those of the page's set-up and of the section that it stands in. */
function recipesOf(path) {
  const [, setUp, ...sections] = sectionsOf(path);
  const recipes = new Map();
  let shared = [];
  for (const { level, anchor, blocks } of sections) {
    if (level === 2) shared = [];
    if (codeIn(blocks, 'console').length > 0) recipes.set(anchor, [...setUp.blocks, ...shared, ...blocks]);
    else shared = blocks;
  }
  // Otherwise a recipe that prints no answer would be passed over.
  assert.equal(codeIn([...new Set([...recipes.values()].flat())], 'ts').length, codeIn(blocksOf(path), 'ts').length);
  return recipes;
}

/** Gives the function that stands in for an install line. A folder sees only the packages that its own lines name. */
function installOnce(recipes, tarball) {
  const store = emptyProject('store');
  const packages = [...new Set(recipes.flatMap(commandsOf).flatMap(packagesOf))];
  store.run(`npm install --prefix . ${packages.join(' ').replace(NAME, tarball)}`);
  const link = (cwd, name) => {
    const path = join(cwd, 'node_modules', name);
    mkdirSync(dirname(path), { recursive: true });
    symlinkSync(join(store.cwd, 'node_modules', name), path);
  };
  return ({ cwd }, command) => {
    for (const specifier of packagesOf(command)) link(cwd, specifier.replace(/(?<=.)@.*/, ''));
    if (packagesOf(command).includes(NAME)) link(cwd, '.bin');
  };
}

async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function eventually(attempt, seconds) {
  const deadline = Date.now() + seconds * 1000;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(100);
    }
  }
}

/** Blanks do not count, and `…` stands for anything. */
function isLike(actual, printed) {
  const pieces = printed.replace(/\s/g, '').split('…');
  const pattern = pieces.map((piece) => piece.replace(/[^\w]/g, '\\$&')).join('.*');
  return new RegExp(`^${pattern}$`).test(actual.replace(/\s/g, ''));
}

/** Of a response with its head, only the lines that are printed count, and the body only if it is printed. */
function isAnswer(actual, printed) {
  if (!printed.startsWith('HTTP/')) return isLike(actual, printed);
  const [head, ...body] = actual.split('\r\n\r\n');
  const [printedHead, ...printedBody] = printed.split('\n\n');
  return (
    printedHead.split('\n').every((wanted) => head.split('\r\n').some((line) => isLike(line, wanted))) &&
    (printedBody.length === 0 || isLike(body.join(''), printedBody.join('')))
  );
}

async function replay({ run }, transcript) {
  for (const exchange of transcript.split(/^\$ /m).slice(1)) {
    const [command, ...lines] = exchange.trim().split('\n');
    const printed = lines.join('\n');
    const quiet = command.replace(/^curl/, 'curl -sS --noproxy "*" --max-time 60');
    const compare = () => {
      const actual = stripVTControlCharacters(run(`${quiet} 2>&1`));
      assert.ok(isAnswer(actual, printed), `${command}\nPrinted:\n${printed}\nAnswered:\n${actual}`);
    };
    // A server may write a file a moment after it has answered.
    await eventually(compare, command.startsWith('cat ') ? 5 : 0);
  }
}

async function follow(title, printedBlocks, install) {
  const project = emptyProject(title);
  const port = await freePort();
  const blocks = printedBlocks.map((block) => ({ ...block, code: block.code.replaceAll(PRINTED_PORT, port) }));
  for (const { name, code } of blocks) if (name) project.write(name, code);

  let server;
  try {
    for (const command of commandsOf(blocks).flatMap((line) => line.split(' && '))) {
      if (packagesOf(command).length > 0) install(project, command);
      else if (!STARTS_SERVER.test(command)) project.run(command);
      else {
        server = spawn('sh', ['-c', `exec ${command}`], { cwd: project.cwd, env, stdio: 'inherit' });
        await eventually(() => once(connect(port, HOST).end().resume(), 'close'), 60);
      }
    }
    for (const transcript of codeIn(blocks, 'console')) await replay(project, transcript);
  } finally {
    server?.kill();
  }
}

const { values, positionals } = parseArgs({ options: { apart: { type: 'boolean' } }, allowPositionals: true });
const recipes = new Map([['readme', blocksOf('README.md')], ...recipesOf('docs/recipes.md')]);
const titles = positionals.length > 0 ? positionals : [...recipes.keys()];
const chosen = titles.map((title) => recipes.get(title) ?? assert.fail(`There is no recipe ${title}.`));
const tarball = packedTarball();
const install = values.apart ? ({ run }, command) => run(command.replace(NAME, tarball)) : installOnce(chosen, tarball);

for (const [index, title] of titles.entries()) {
  await follow(title, chosen[index], install).catch((error) => {
    console.error(`FAILED ${title}: ${error.message}`);
    process.exitCode = 1;
  });
}
if (!process.exitCode) console.log(`These work as printed: ${titles.join(', ')}.`);
