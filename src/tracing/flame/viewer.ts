/** The little of the DOM that the viewer uses. */
interface Shape {
  textContent: string | null;
  getAttribute(name: string): string | null;
  setAttribute(name: string, value: string): void;
  querySelector(selector: string): Shape;
  querySelectorAll(selector: string): Iterable<Shape>;
  addEventListener(type: string, listener: (event: { key?: string }) => void): void;
}

export interface Layout {
  left: number;
  width: number;
  characterWidth: number;
}

/** As much of a label as a box has room for. The browser runs this too, so it may use nothing from outside. */
export function fitLabel(label: string, width: number, { characterWidth }: Layout): string {
  const room = Math.floor((width - 6) / characterWidth);
  if (room < 3) return '';
  const characters = [...label];
  return characters.length <= room ? label : `${characters.slice(0, room - 1).join('')}\u2026`;
}

/** Zoom and hover. Its text is copied into the SVG, so it may use nothing from outside. */
export function viewer(page: Shape, layout: Layout, fit: typeof fitLabel): void {
  const details = page.querySelector('#details');
  const hint = details.textContent;
  const boxes = [...page.querySelectorAll('.call')].map((group) => {
    const [start = 0, size = 0, depth = 0] = (group.getAttribute('data-span') ?? '').split(' ').map(Number);
    return { group, start, size, depth, label: group.getAttribute('data-label') ?? '' };
  });
  const zoom = (target = boxes[0]): void => {
    if (!target) return;
    for (const { group, start, size, depth, label } of boxes) {
      const from = Math.max(start, target.start);
      const shared = Math.min(start + size, target.start + target.size) - from;
      group.setAttribute('display', shared > 0 ? 'inline' : 'none');
      if (shared <= 0) continue;
      const x = layout.left + ((from - target.start) / target.size) * layout.width;
      const width = (shared / target.size) * layout.width;
      group.setAttribute('opacity', depth < target.depth ? '0.5' : '1');
      group.querySelector('rect').setAttribute('x', String(x));
      group.querySelector('rect').setAttribute('width', String(width));
      group.querySelector('text').setAttribute('x', String(x + 3));
      group.querySelector('text').textContent = fit(label, width, layout);
    }
  };
  for (const box of boxes) {
    const { group } = box;
    group.addEventListener('click', () => zoom(box));
    group.addEventListener('mouseover', () => (details.textContent = group.querySelector('title').textContent));
    group.addEventListener('mouseout', () => (details.textContent = hint));
  }
  page.addEventListener('keydown', ({ key }) => key === 'Escape' && zoom());
}
