import { createHash } from 'node:crypto';
import { Field, Int, mapOf, MultipartFile } from 'koa-argument-resolvers';
import { z } from 'zod';

export enum Color {
  RED = 'RED',
  GREEN = 'GREEN',
  BLUE = 'BLUE',
}

export class Address {
  @Field() city?: string;
  @Field({ type: Int }) zip?: number;
}

export class Item {
  @Field() sku?: string;
  @Field({ type: Int }) qty?: number;
}

export class Person {
  @Field() name?: string;
  @Field({ type: Int }) age?: number;
  @Field() active?: boolean;
  @Field({ type: Color }) color?: Color;
  @Field({ type: [String] }) tags?: string[];
  @Field() address?: Address;
  @Field({ type: [Item] }) items?: Item[];
  @Field({ type: mapOf(String) }) attrs?: Map<string, string>;
}

export class Signup {
  @Field() name!: string;
  @Field({ type: Int }) age!: number;
}

export const signupRules = z.object({ name: z.string().min(2).max(20), age: z.number().min(18) });

export class Upload {
  @Field() title?: string;
  @Field() file?: MultipartFile;
}

export function digest(bytes: Buffer) {
  return { size: bytes.length, sha: createHash('sha256').update(bytes).digest('hex').slice(0, 16) };
}

export async function digestStream(stream: AsyncIterable<Buffer>) {
  const hash = createHash('sha256');
  let size = 0;
  for await (const chunk of stream) {
    hash.update(chunk);
    size += chunk.length;
  }
  return { size, sha: hash.digest('hex').slice(0, 16) };
}

export async function echoFile(file: MultipartFile | undefined) {
  return file && { filename: file.filename, contentType: file.contentType, ...(await digestStream(file.stream())) };
}
