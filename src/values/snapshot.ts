export function snapshot(value: unknown, limits: { depth: number; items: number }): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (limits.depth < 0) return '[not recorded]';
  const copy = (Array.isArray(value) ? [] : {}) as Record<string, unknown>;
  for (const key of Object.keys(value).slice(0, limits.items)) {
    copy[key] = snapshot(Object.getOwnPropertyDescriptor(value, key)?.value, { ...limits, depth: limits.depth - 1 });
  }
  return copy;
}
