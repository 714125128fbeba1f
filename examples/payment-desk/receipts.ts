import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { injectable } from 'inversify';
import type { MultipartFile } from 'koa-argument-resolvers';

// Beside the compiled example, so the next build clears it.
const FOLDER = fileURLToPath(new URL('receipts', import.meta.url));

/** A file lies under its payment's id. The name that the payer gave it never becomes part of a path. */
@injectable('Singleton')
export class Receipts {
  pathOf(paymentId: string): string {
    return join(FOLDER, paymentId);
  }

  async keep(paymentId: string, file: MultipartFile): Promise<void> {
    await mkdir(FOLDER, { recursive: true });
    await file.moveTo(this.pathOf(paymentId));
  }
}
