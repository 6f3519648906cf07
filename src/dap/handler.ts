import * as z from 'zod/mini';
import { en } from 'zod/locales';
import { UserError } from '../support/errors';

z.config(en());

/** Runs work once the reply has gone out, as an event must often follow it. */
export type Later = (work: () => void) => void;

export interface Handler {
  /** `at-once` does not wait for the requests before it. A `move` first cancels an evaluation that takes long. */
  kind?: 'at-once' | 'move' | 'evaluation';
  run(args: unknown, later: Later): Promise<object | void> | object | void;
}

export type Handlers = Record<string, Handler>;

/** A request whose arguments have this shape. Others may come with them, and are left alone. */
export function handler<Shape extends z.core.$ZodLooseShape>(
  shape: Shape,
  run: (args: z.infer<z.ZodMiniObject<Shape>>, later: Later) => ReturnType<Handler['run']>,
  kind?: Handler['kind'],
): Handler {
  return { kind, run: (args, later) => run(parse(shape, args), later) };
}

export function parse<Shape extends z.core.$ZodLooseShape>(
  shape: Shape,
  args: unknown,
): z.infer<z.ZodMiniObject<Shape>> {
  const parsed = z.safeParse(z.object(shape), withoutNulls(args ?? {}));
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues as [z.core.$ZodIssue];
  throw new UserError(`${path.length > 0 ? `"${path.join('.')}" is` : 'The arguments are'} wrong. ${message}.`);
}

/** Some editors write null for what they leave out, and Lua's write an empty list for an empty object. */
function withoutNulls(value: unknown, name = ''): unknown {
  if (Array.isArray(value))
    return value.length === 0 && /^(env)?$/.test(name) ? {} : value.map((item) => withoutNulls(item, '-'));
  if (typeof value !== 'object' || value === null || name === 'env') return value;
  const entries = Object.entries(value).filter(([, member]) => member !== null);
  return Object.fromEntries(entries.map(([key, member]) => [key, withoutNulls(member, key)]));
}

export const whole = z.int().check(z.gte(0));
export const maybe = { whole: z.optional(whole), text: z.optional(z.string()), flag: z.optional(z.boolean()) };
