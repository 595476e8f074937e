/** Finds text that the user cannot read in full. */

/** Runs in the page. Only a text that matches `mayBeShortened` may end in an ellipsis. */
export function findClipped(mayBeShortened: string): string[] {
  const SLACK = 1.5;
  const scope = document.querySelector('dialog[open]') ?? document.body;

  function faultOf(text: Text): string | undefined {
    const range = document.createRange();
    range.selectNodeContents(text);
    const { left, right, top, bottom, height } = range.getBoundingClientRect();
    if (height === 0) return undefined;
    let scrolls = false;
    for (let box = text.parentElement; box; box = box.parentElement) {
      const style = getComputedStyle(box);
      if (style.clipPath !== 'none') return undefined;
      if (['inline', 'contents'].includes(style.display)) continue;
      const edge = box.getBoundingClientRect();
      scrolls ||= ['auto', 'scroll'].includes(style.overflowY);
      const isWide = left < edge.left - SLACK || right > edge.right + SLACK;
      // Letters may stand a little taller than their line.
      const isTall = !scrolls && (top < edge.top - 4 || bottom > edge.bottom + 4);
      if (isWide || isTall) {
        const shortens = style.textOverflow === 'ellipsis' || style.webkitLineClamp !== 'none';
        if (shortens && new RegExp(mayBeShortened).test(box.textContent)) return undefined;
        return `${shortens ? 'shortened by' : 'sticks out of'} ${box.localName}.${box.className}`;
      }
      if (style.position === 'fixed') break;
    }
    return undefined;
  }

  const faults = new Set<string>();
  const texts = document.createTreeWalker(scope, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const text = texts.currentNode as Text;
    if (!text.data.trim() || !text.parentElement?.checkVisibility({ visibilityProperty: true })) continue;
    const fault = faultOf(text);
    if (fault) faults.add(`"${text.data}" ${fault}`);
  }

  // What a field shows is no text of the page.
  const pen = document.createElement('canvas').getContext('2d')!;
  for (const field of scope.querySelectorAll<HTMLInputElement | HTMLSelectElement>('select, [placeholder]')) {
    if (!field.checkVisibility() || field.localName === 'textarea') continue;
    const shown = field instanceof HTMLSelectElement ? field.selectedOptions[0]?.text : field.placeholder;
    const { fontWeight, fontSize, fontFamily, paddingLeft, paddingRight } = getComputedStyle(field);
    pen.font = `${fontWeight} ${fontSize} ${fontFamily}`;
    const room = field.clientWidth - parseFloat(paddingLeft) - parseFloat(paddingRight);
    if (pen.measureText(shown ?? '').width > room + SLACK) faults.add(`"${shown}" is wider than its field`);
  }
  return [...faults];
}
