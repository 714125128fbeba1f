/** One mistake in the application's own code or set-up. */
export interface DeclarationFault {
  /** Controller, method and parameter, as far as they apply. */
  readonly where?: string | undefined;
  readonly problem: string;
  readonly cure: string;
}

/** The developer's mistake. Mounting gathers them all and throws them as one. */
export class DeclarationError extends Error {
  override readonly name: string = 'DeclarationError';
  readonly faults: readonly DeclarationFault[];

  constructor(faults: DeclarationFault | readonly DeclarationFault[], options?: ErrorOptions) {
    const list = 'problem' in faults ? [faults] : faults;
    const lines = list.map(({ where, problem, cure }) => `${where ? `${where}: ` : ''}${problem}. ${cure}.`);
    super(lines.length === 1 ? lines[0] : `${lines.length} declaration faults:\n- ${lines.join('\n- ')}`, options);
    this.faults = list;
  }
}

export function misdeclared(problem: string, cure: string, cause?: unknown): DeclarationError {
  return new DeclarationError({ problem, cure }, cause === undefined ? undefined : { cause });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Lets many checks run, so that the developer sees every fault at once. */
export class FaultCollector {
  readonly #faults = new Map<string, DeclarationFault>();

  attempt<T>(where: string | undefined, check: () => T): T | undefined {
    try {
      return check();
    } catch (error) {
      if (!(error instanceof DeclarationError)) throw error;
      for (const fault of error.faults) this.add({ ...fault, where: fault.where ?? where });
      return undefined;
    }
  }

  add(fault: DeclarationFault): void {
    this.#faults.set(`${fault.where} ${fault.problem}`, fault);
  }

  throwIfAny(): void {
    if (this.#faults.size > 0) throw new DeclarationError([...this.#faults.values()]);
  }
}
