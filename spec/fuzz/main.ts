// npm run fuzz -- [--requests 200000] [--seconds 600] [--seed 1]
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { type RawRequest, withServer } from '../support/server-process.js';
import { mutator } from './mutate.js';
import type { Sample } from './sample.js';

const { values: options } = parseArgs({
  options: {
    requests: { type: 'string', default: '200000' },
    seconds: { type: 'string', default: '600' },
    seed: { type: 'string', default: '1' },
  },
});

const cases = readFileSync(new URL('../../../spec/conformance/recorded/cases.jsonl', import.meta.url), 'utf8');
const samples: Sample[] = cases
  .trim()
  .split('\n')
  .flatMap((line) => JSON.parse(line).steps)
  .map(({ method, target, headers = {}, body, bodyBase64 }) => ({
    method,
    target,
    headers: Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, String(value)])),
    body:
      bodyBase64 === undefined && body === undefined
        ? undefined
        : (bodyBase64 ? Buffer.from(bodyBase64, 'base64') : Buffer.from(body ?? '')).toString('latin1'),
  }));

function faultOf({ method }: RawRequest, { status, type, text }: { status: number; type: string; text: string }) {
  if (status >= 500) return `status ${status}`;
  if (type.startsWith('text/html')) return 'an answer in HTML';
  if (status < 400 || status === 404 || method === 'HEAD') return undefined;
  const problem = type === 'application/problem+json' ? JSON.parse(text) : undefined;
  if (problem?.status !== status || !problem.detail || !problem.errors.length)
    return `a ${status} that is no problem document`;
  return text.length > 200_000 ? 'an oversized problem document' : undefined;
}

await withServer(async ({ send, uploads }) => {
  const next = mutator(samples, Number(options.seed));
  const deadline = Date.now() + Number(options.seconds) * 1000;
  const statuses: Record<number, number> = {};
  const faults = new Map<string, number>();
  let sent = 0;

  async function worker() {
    while (sent < Number(options.requests) && Date.now() < deadline) {
      sent++;
      const request = next();
      const fault = await send(request).then(
        (answer) => ((statuses[answer.status] = (statuses[answer.status] ?? 0) + 1), faultOf(request, answer)),
        (error) => error.message as string,
      );
      if (fault === undefined) continue;
      const kind = `${fault} on /${request.target.split(/[/?;]/)[1]}`;
      if (!faults.has(kind))
        console.log(
          kind,
          JSON.stringify({ ...request, body: (request.body as Buffer | undefined)?.toString('latin1') }).slice(0, 700),
        );
      faults.set(kind, (faults.get(kind) ?? 0) + 1);
    }
  }
  await Promise.all(Array.from({ length: 8 }, worker));
  await sleep(500);
  if (uploads().length > 0) faults.set('files left behind', uploads().length);

  console.log(`${sent} requests with seed ${options.seed}; by status: ${JSON.stringify(statuses)}`);
  console.log(faults.size === 0 ? 'No faults.' : faults);
  process.exitCode = faults.size === 0 ? 0 : 1;
});
