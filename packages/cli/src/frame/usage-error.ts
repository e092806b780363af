/** A command line that is wrong whatever the files hold. It gives exit status 2. */
export class UsageError extends Error {
  readonly code = 'usage';
}
