import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const PACKAGE = 'swagger-ui-dist';
const SCRIPT = 'text/javascript; charset=utf-8';

export const HTML = 'text/html; charset=utf-8';

export const MISSING_PACKAGE = `This page needs the package ${PACKAGE}. Install it: npm install ${PACKAGE}`;

/** Descriptions are Markdown, which can name images on other hosts. Calls go wherever the document's servers are. */
export const PAGE_POLICY =
  "default-src 'self'; img-src 'self' data: blob:; media-src 'self' blob:; style-src 'self' 'unsafe-inline'; connect-src *";

// A file of its own, so that the policy can forbid inline scripts.
const START = `const { documentUrl, redirectUrl } = document.getElementById('api').dataset;
SwaggerUIBundle({
  dom_id: '#api',
  url: new URL(documentUrl, location.href).href,
  oauth2RedirectUrl: new URL(redirectUrl, location.href).href,
  deepLinking: true,
  validatorUrl: null,
});
`;

const PACKAGED = new Map([
  ['swagger-ui.css', 'text/css; charset=utf-8'],
  ['swagger-ui-bundle.js', SCRIPT],
  ['oauth2-redirect.html', HTML],
  ['oauth2-redirect.js', SCRIPT],
]);

export interface Asset {
  readonly type: string;
  readonly content: string | Buffer;
}

export function isAsset(name: string): boolean {
  return name === 'start.js' || PACKAGED.has(name);
}

/** Undefined where the package is not installed. */
export async function loadAsset(name: string): Promise<Asset | undefined> {
  const type = PACKAGED.get(name);
  if (!type) return { type: SCRIPT, content: START };
  const file = locate(name);
  return file === undefined ? undefined : { type, content: await readFile(file) };
}

export function isInstalled(): boolean {
  return locate('swagger-ui-bundle.js') !== undefined;
}

/** Looks from the working directory too, since a bundle may have no URL of its own or lie elsewhere. */
function locate(name: string): string | undefined {
  for (const isOwn of [true, false]) {
    try {
      return createRequire(isOwn ? import.meta.url : join(process.cwd(), 'package.json')).resolve(`${PACKAGE}/${name}`);
    } catch {
      // It is not to be found from there.
    }
  }
  return undefined;
}

function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function pageOf(title: string, documentUrl: string, assetsUrl: string): string {
  const asset = (name: string): string => escaped(`${assetsUrl}/${name}`);
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>${escaped(title)}</title>
    <link rel="icon" href="data:," />
    <link rel="stylesheet" href="${asset('swagger-ui.css')}" />
  </head>
  <body>
    <div id="api" data-document-url="${escaped(documentUrl)}" data-redirect-url="${asset('oauth2-redirect.html')}"></div>
    <script src="${asset('swagger-ui-bundle.js')}"></script>
    <script src="${asset('start.js')}"></script>
  </body>
</html>
`;
}
