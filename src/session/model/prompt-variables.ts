/** The variables that the user has declared at the prompt. Their values live in a thread of the program. */
export class PromptVariables {
  /** With the code that declares each again in another thread or run, if any code can. */
  readonly declared = new Map<string, string | undefined>();

  /** With those that tsbug sets itself. */
  names(): Set<string> {
    return new Set(['$_', '$error', '$return', ...this.declared.keys()]);
  }
}
