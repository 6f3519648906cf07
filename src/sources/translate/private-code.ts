/* eslint-disable tsbug/plain-sent-code -- it does what the compiler's helpers in the program do, with the same methods */
import { UserError } from '../../support/errors';
import type { Lost } from '../names/evidence';
import type { PrivateAccess } from '../names/private-names';

export type LoweredAccess = Exclude<PrivateAccess, Lost | { form: 'native' }>;

const OBJECT = '__tsbug_object';
const VALUE = '__tsbug_value';

/** A function from an object to a stand-in whose `value` reads and assigns the object's private member. */
export function standInCode(name: string, access: LoweredAccess, isCalled: boolean): string {
  const { read, write } = operations(name, access);
  const got = isCalled ? `(${read})?.bind(${OBJECT})` : read;
  const standIn = `{ get value() { return ${got}; }, set value(${VALUE}) { ${write}; } }`;
  return `((${OBJECT}) => ${OBJECT} == null ? void 0 : ${standIn})`;
}

/** `#name in object`. */
export function brandCheckCode(name: string, access: LoweredAccess, object: string): string {
  if (access.form === 'map') return `${access.name}.has((${object}))`;
  throw new UserError(`The compiler rewrote ${name}, so "${name} in" cannot be evaluated.`);
}

function operations(name: string, access: LoweredAccess): { read: string; write: string } {
  switch (access.form) {
    case 'map': {
      const map = `(${access.name}.has(${OBJECT}) ? ${access.name} : ${failure(`This object has no ${name}`)})`;
      return { read: `${map}.get(${OBJECT})`, write: `${map}.set(${OBJECT}, ${VALUE})` };
    }
    case 'box':
      return { read: `${access.name}.value`, write: `${access.name}.value = ${VALUE}` };
    case 'method':
      return { read: access.name, write: failure(`Private method ${name} is not writable`) };
    case 'accessor':
      return {
        read: access.get ? `${access.get}.call(${OBJECT})` : failure(`${name} has no getter`),
        write: access.set ? `${access.set}.call(${OBJECT}, ${VALUE})` : failure(`${name} has no setter`),
      };
  }
}

function failure(message: string): string {
  return `(() => { throw new TypeError(${JSON.stringify(message)}); })()`;
}
