import type { Files, Kind } from '../jobs/job.js';
import type { Session } from '../jobs/session.js';
import type { Control } from './controls.js';
import { button, element } from './element.js';
import type { Tab } from './tab.js';

/** The ways to open a file or the example, and to say how the file is read. */
export function sourceView<K extends Kind>(files: NonNullable<Tab<K>['files']>, session: Session<K>): Control[] {
  const input = element('input', { type: 'file', multiple: files.multiple, hidden: true });
  input.addEventListener('change', () => {
    const chosen = [...(input.files ?? [])];
    if (chosen.length > 0) session.open(new Map(chosen.map((file) => [file.name, file])));
    // The same file can then be chosen again, as after it is mended.
    input.value = '';
  });
  const buttons = [
    button(files.button, () => input.click(), { class: 'primary' }),
    button('Example', () => session.open(new Map())),
  ];
  const hint = element('p', {}, `Or drop it anywhere: ${files.formats}.`);
  const opener = element('div', { class: 'opener' }, input, element('div', { class: 'buttons' }, ...buttons), hint);

  const store = {
    get: () => session.source.reading,
    change: (change: Partial<K['reading']>) => session.reread(change),
  };
  const controls = files.reading?.(store) ?? [];
  const subject = element('p', { class: 'note' });
  const summary = element('summary', {}, 'How the file is read');
  const details = element('details', { hidden: true }, summary, subject, ...controls.map((control) => control.element));
  const update = (): void => {
    details.hidden = controls.length === 0 || session.source.files.size === 0;
    subject.textContent = nameOf(session.source.files);
    for (const control of controls) control.update();
  };
  return [
    { element: opener, update: () => undefined },
    { element: details, update },
  ];
}

export function nameOf(files: Files<unknown>): string {
  const [first = 'the example'] = files.keys();
  return files.size > 1 ? `${first} and ${files.size - 1} more` : first;
}
