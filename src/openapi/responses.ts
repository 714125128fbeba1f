import type { Plan } from '../pipeline/plan.js';
import { bareType } from '../responses/negotiation.js';
import { type JsonSchema, unwrap } from '../binding/types.js';
import type { Mapping } from '../handler/mapping.js';
import { BYTES_TYPE, JSON_TYPE } from '../http/media-type.js';
import { shapeFor } from './request.js';
import type { Schemas } from './schemas.js';

const TEXT = { type: 'string' };

export const PROBLEM_RESPONSE: JsonSchema = {
  description: 'What is wrong with the request (RFC 9457).',
  content: {
    'application/problem+json': {
      schema: {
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
      },
    },
  },
};

export function responsesOf(
  plan: Plan,
  { returns, produces }: Mapping,
  status: number | undefined,
  takes: { readonly parameters: boolean; readonly body: boolean },
  schemas: Schemas,
): Record<string, JsonSchema> {
  const type = unwrap(returns);
  const schema = type === undefined ? {} : schemas.of(shapeFor(type, plan.services), 'output');
  const implied = type === undefined ? [] : [type === String ? 'text/plain' : type === Buffer ? BYTES_TYPE : JSON_TYPE];
  const mediaTypes = produces.length > 0 ? produces.map(bareType) : implied;
  const content = Object.fromEntries(mediaTypes.map((mediaType) => [mediaType, { schema }]));
  const problems = [
    ...(takes.parameters || takes.body ? [400] : []),
    ...(produces.length > 0 ? [406] : []),
    ...(takes.body ? [413, 415] : []),
  ];
  return {
    [status ?? 200]: { description: 'Success.', ...(mediaTypes.length > 0 && { content }) },
    ...Object.fromEntries(problems.map((code) => [code, { $ref: '#/components/responses/Problem' }])),
  };
}
