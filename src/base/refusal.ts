/** A caller asked for something that the bridge will not do. `status` is the HTTP status that says why. */
export class Refusal extends Error {
  readonly status: number;
  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}
