/**
 * A flag that hot code tests. V8's optimiser drops the test of a property that has only ever had one value. So the flag is
 * inherited, and each change makes the property anew: code is as fast after the flag was on as it was before.
 */
export function setHotFlag(owner: { readonly isOn: boolean }, isOn: boolean): void {
  if (owner.isOn === isOn) return;
  const holder = Object.getPrototypeOf(owner) as object;
  Reflect.deleteProperty(holder, 'isOn');
  Object.defineProperty(holder, 'isOn', { value: isOn, configurable: true });
}
