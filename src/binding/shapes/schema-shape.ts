import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { ConversionService } from '../conversion/conversion-service.js';
import { fromJsonSchema } from './from-json-schema.js';
import { fromValibot } from './from-valibot.js';
import { fromZod, isZod } from './from-zod.js';
import { fromZod3, isZod3 } from './from-zod-3.js';
import { type SchemaShape, type Shape, type Side, UNDESCRIBED } from './shape.js';
import { ShapeKit } from './shape-kit.js';

/** `parts` holds the shapes of the schemas seen so far, so that one which is used twice is one shape. */
export function schemaShapeOf(
  schema: StandardSchemaV1,
  side: Side,
  conversions: ConversionService,
  parts: Map<unknown, Shape>,
): SchemaShape {
  const kit = new ShapeKit(side, conversions, parts);
  let inner: Shape = UNDESCRIBED;
  try {
    inner = structureOf(schema, kit);
    kit.finish();
  } catch {
    // It cannot be described: its library refuses to, or it makes itself anew at each level without end.
    kit.abandon();
  }
  return { kind: 'schema', schema, inner, keywords: {} };
}

function structureOf(schema: StandardSchemaV1, kit: ShapeKit): Shape {
  if (isZod(schema)) return fromZod(schema, kit);
  if (isZod3(schema)) return fromZod3(schema, kit);
  return schema['~standard'].vendor === 'valibot' ? fromValibot(schema, kit) : fromJsonSchema(schema, kit);
}
