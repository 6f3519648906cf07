/** Which hits of a breakpoint count: those whose number stands in this relation to `count`. `%` is every so many. */
export interface HitTest {
  operator: '=' | '>' | '>=' | '<' | '<=' | '%';
  count: number;
}

export function passes({ operator, count }: HitTest, hit: number): boolean {
  if (operator === '%') return hit % count === 0;
  return (
    (operator.includes('=') && hit === count) ||
    (operator[0] === '>' ? hit > count : operator[0] === '<' && hit < count)
  );
}
