import { OffgridError } from '../offgrid-error.js';
import { Scope } from './scope.js';

const collected = /* @__PURE__ */ new FinalizationRegistry<Scope>((scope) => scope.dispose());

/**
 * What a public plan keeps in a private field: its state in the module, freed by `dispose()` or when the plan is
 * collected, and out of reach afterwards.
 */
export class Owner<State> {
  readonly #name: string;
  readonly #scope = new Scope();
  #state: State | undefined;
  #calls = 0;

  /** `name` is the plan's class, for messages. */
  constructor(name: string, build: (scope: Scope) => State) {
    this.#name = name;
    this.#state = this.#scope.keep(build);
    collected.register(this, this.#scope, this);
  }

  /** Runs a call on the state. If a callback disposes of the plan meanwhile, the memory stays until the call ends. */
  use<T>(action: (state: State) => T): T {
    if (this.#state === undefined)
      throw new OffgridError('disposed', `this ${this.#name} was disposed; make a new one`);
    this.#calls++;
    try {
      return action(this.#state);
    } finally {
      this.#calls--;
      if (this.#state === undefined) this.dispose();
    }
  }

  dispose(): void {
    this.#state = undefined;
    if (this.#calls > 0) return;
    collected.unregister(this);
    this.#scope.dispose();
  }
}
