import type { Remarks } from '../jobs/job.js';
import { button, element } from './element.js';

/** Milliseconds before a job is long enough to show its progress. */
const NOTICEABLE = 400;

export interface StatusView {
  /** This and the alert lie over the page, so that nothing moves under a pointer when they come and go. */
  progressBar: HTMLElement;
  alert: HTMLElement;
  remarks: HTMLElement;
  busy(isBusy: boolean): void;
  progress(fraction: number): void;
  /** An empty message clears the alert. */
  fail(message: string): void;
  showRemarks(remarks: Remarks): void;
}

/** Progress, failures and remarks. */
export function statusView(actions: { cancel(): void; resume(): void }): StatusView {
  const meter = element('progress', { 'aria-label': 'Progress' });
  const label = element('span', { role: 'status' });
  let [isRunning, isCancelled] = [false, false];
  let timer: ReturnType<typeof setTimeout> | undefined;
  // One button serves both ends, so that the keyboard's focus stays on it.
  const action = button('', () => (isRunning ? cancel() : actions.resume()));
  const progressBar = element('div', { class: 'working', hidden: true }, label, meter, action);
  const failure = element('p', { role: 'alert' });
  const fail = (message: string): void => void (failure.textContent = message);
  const dismiss = button('Dismiss', () => fail(''));
  const alert = element('div', { class: 'message failure' }, failure, dismiss);
  const remarks = element('div', { class: 'remarks' });

  const draw = (): void => {
    progressBar.hidden = !isRunning && !isCancelled;
    meter.hidden = isCancelled;
    label.textContent = isCancelled ? 'Cancelled' : 'Working';
    action.textContent = isCancelled ? 'Run again' : 'Cancel';
  };
  const cancel = (): void => {
    actions.cancel();
    isCancelled = true;
    draw();
  };
  addEventListener('keydown', ({ key }) => key === 'Escape' && isRunning && progressBar.offsetParent && cancel());

  return {
    progressBar,
    alert,
    remarks,
    busy(isBusy) {
      const wasCancelled = isCancelled;
      [isRunning, isCancelled] = [isBusy, false];
      clearTimeout(timer);
      meter.removeAttribute('value');
      if (isBusy && !wasCancelled) timer = setTimeout(draw, NOTICEABLE);
      else draw();
    },
    progress: (fraction) => void (meter.value = fraction),
    fail,
    showRemarks({ notes, warnings }) {
      remarks.replaceChildren(
        ...warnings.map((text) => element('p', { class: 'message warning' }, sentence(text))),
        ...notes.map((text) => element('p', { class: 'note' }, sentence(text))),
      );
    },
  };
}

export function sentence(text: string): string {
  return `${text.replace(/^[a-z]+\b/, (word) => word[0].toUpperCase() + word.slice(1)).replace(/\.$/, '')}.`;
}
