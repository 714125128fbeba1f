import { Field, Int } from 'koa-argument-resolvers';

export const Int32 = { ...Int, jsonSchema: { type: 'integer', format: 'int32' } };
export const Int64 = { ...Int, jsonSchema: { type: 'integer', format: 'int64' } };

export const PetStatus = ['available', 'pending', 'sold'] as const;
export type PetStatus = (typeof PetStatus)[number];

export class Category {
  @Field({ type: Int64, example: 1 }) id?: number;
  @Field({ example: 'Birds' }) name?: string;
}

export class Tag {
  @Field({ type: Int64 }) id?: number;
  @Field() name?: string;
}

export class Pet {
  @Field({ type: Int64 }) id?: number;
  @Field({ required: true, example: 'Polly' }) name!: string;
  @Field() category?: Category;
  @Field({ type: [String], required: true }) photoUrls!: string[];
  @Field({ type: [Tag] }) tags?: Tag[];
  @Field({ type: PetStatus, description: 'Whether it can be bought.' }) status?: PetStatus;
}

export class Order {
  @Field({ type: Int64 }) id?: number;
  @Field({ type: Int64 }) petId?: number;
  @Field({ type: Int32 }) quantity?: number;
  @Field() shipDate?: Date;
  @Field({ type: ['placed', 'approved', 'delivered'] }) status?: string;
  @Field() complete?: boolean;
}

export class User {
  @Field({ type: Int64 }) id?: number;
  @Field() username?: string;
  @Field() firstName?: string;
  @Field() lastName?: string;
  @Field() email?: string;
  @Field({ writeOnly: true }) password?: string;
  @Field() phone?: string;
  @Field({ type: Int32 }) userStatus?: number;
}

export class ApiResponse {
  @Field({ type: Int32 }) code?: number;
  @Field() type?: string;
  @Field() message?: string;
}
