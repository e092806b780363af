/** A pointer's place, from 0 to 1 across the element and from 0 to 1 up it. */
export type Place = [x: number, y: number];

/** Calls `start` at a press, and the function that it returns at each move until the release. */
export function onDrag(
  target: HTMLElement,
  start: (place: Place, event: PointerEvent) => (place: Place) => void,
): void {
  const placeOf = ({ clientX, clientY }: PointerEvent): Place => {
    const { left, bottom, width, height } = target.getBoundingClientRect();
    return [(clientX - left) / width, (bottom - clientY) / height];
  };
  let move: ((place: Place) => void) | undefined;
  target.addEventListener('pointerdown', (event) => {
    if (event.button !== 0 || !event.isPrimary) return;
    target.setPointerCapture(event.pointerId);
    move = start(placeOf(event), event);
  });
  target.addEventListener('pointermove', (event) => event.isPrimary && move?.(placeOf(event)));
  target.addEventListener('lostpointercapture', () => (move = undefined));
}
