/** A field that is typed in has its own Undo and its own context menu. */
export function isTextField(target: EventTarget | null): boolean {
  const fields = 'textarea, input:not([type=checkbox], [type=radio], [type=range])';
  return target instanceof Element && target.matches(fields);
}
