import type { JsonSchema } from '../binding/types.js';
import type { Services } from '../handler/services.js';
import { SETTINGS } from '../handler/settings.js';
import { ProblemRenderer } from '../pipeline/problems.js';
import type { Response } from './objects.js';
import type { Schemas } from './schemas.js';

const TEXT = { type: 'string' };

const PROBLEM: JsonSchema = {
  type: 'object',
  required: ['type', 'title', 'status', 'detail', 'errors'],
  properties: {
    type: TEXT,
    title: TEXT,
    status: { type: 'integer' },
    detail: TEXT,
    errors: {
      type: 'array',
      items: {
        type: 'object',
        required: ['source', 'code', 'expected', 'message'],
        properties: { source: TEXT, name: TEXT, code: TEXT, expected: TEXT, message: TEXT, value: {} },
      },
    },
    omitted: { type: 'integer' },
  },
};

/** How a `RequestError` is answered. Where the application does that and does not say how, the body may be anything. */
export function problemResponse(services: Services, schemas: Schemas): Response {
  const description = 'What is wrong with the request.';
  const unknown = { description, content: { '*/*': { schema: {} } } };
  if (services.get(SETTINGS).throwClientErrors) return unknown;
  const renderer = services.get(ProblemRenderer);
  if (renderer.describeProblem) {
    const { mediaType, type = Object } = renderer.describeProblem();
    return { description, content: { [mediaType]: { schema: schemas.ofType(type, 'output') } } };
  }
  if (renderer.render !== ProblemRenderer.prototype.render) return unknown;
  return {
    description: 'What is wrong with the request (RFC 9457).',
    content: { 'application/problem+json': { schema: PROBLEM } },
  };
}
