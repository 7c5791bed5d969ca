/**
 * Aborts at the first Ctrl-C, so that the work can clean up. A second one ends the process at once.
 * @param outcome Tells the user what that leaves.
 */
export function abortOnInterrupt(outcome: string): AbortController {
  const controller = new AbortController();
  const reason = new DOMException(`Interrupted. ${outcome}`, 'AbortError');
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => controller.abort(reason));
  return controller;
}
