/** The variable that holds a call's ticket. No program sets it, so V8's optimiser removes every gate. */
export const GATE = '__tsbug_gate';
export const GATE_CODE = `var ${GATE};if(${GATE}){while(${GATE}.isShut){await ${GATE}.opened;debugger}${GATE}=0}`;

/** Where each gate starts. */
export function findGates(text: string): number[] {
  const starts: number[] = [];
  for (let at = text.indexOf(GATE_CODE); at >= 0; at = text.indexOf(GATE_CODE, at + 1)) starts.push(at);
  return starts;
}

/** With blanks for them, so that no analysis takes their loops and awaits for the program's. */
export function withoutGates(text: string): string {
  return text.replaceAll(GATE_CODE, ' '.repeat(GATE_CODE.length));
}
