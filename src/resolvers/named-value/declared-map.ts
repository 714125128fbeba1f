import type { MethodParameter } from '../../handler/method-parameter.js';
import { FirstHeaders, HttpHeaders } from '../../http/headers.js';
import { MultiValueMap } from '../../http/multi-value-map.js';

/** A copy of the values in the kind of map that the parameter declares. A `Map` gets the first of each. */
export function asDeclaredMap(values: MultiValueMap, { type }: MethodParameter): Map<string, unknown> {
  if (type === Map) {
    return values instanceof HttpHeaders ? new FirstHeaders(values.toSingleValueMap()) : values.toSingleValueMap();
  }
  return (values instanceof HttpHeaders ? new HttpHeaders() : new MultiValueMap()).addAll(values);
}
