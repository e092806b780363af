import type { Files, Kind, Report } from '../jobs/job.js';
import { savedName } from '../jobs/names.js';
import { Session } from '../jobs/session.js';
import { startWorker } from '../jobs/start-worker.js';
import { codeView } from './code-view.js';
import type { Control } from './controls.js';
import { download } from './download.js';
import { button, element } from './element.js';
import { nameOf, sourceView } from './source-view.js';
import { sentence, statusView } from './status-view.js';
import type { Fact, Save, Tab } from './tab.js';

export interface Workbench {
  tab: Pick<Tab<Kind>, 'job' | 'title'> & { files?: { names: RegExp } };
  panel: HTMLElement;
  /** Opens the example, unless something has been opened. */
  start(): void;
  open(files: Files<Blob>): void;
  fail(message: string): void;
}

/** A tab's panel: its controls, figures and code, joined to a worker of its own. */
export function workbench<K extends Kind>(tab: Tab<K>, onThreads: (count: number) => void): Workbench {
  let [controls, shown, isStarted]: [Control[], K['result'] | undefined, boolean] = [[], undefined, false];
  const status = statusView({ cancel: () => session.cancel(), resume: () => session.resume() });
  const session: Session<K> = new Session<K>(
    tab.job,
    { opened, show, failed, busy, progress: status.progress },
    startWorker,
  );
  const view = tab.createView({
    get: () => session.settings,
    change(change) {
      session.change(change);
      for (const control of controls) control.update();
    },
  });
  const source = tab.files ? sourceView(tab.files, session) : [];
  const settings = element('div', { class: 'settings' });
  const facts = element('dl', { class: 'facts' });
  const code = codeView(tab.job);
  const saves = view.saves.map((save) => button(save.label, () => saveAs(save), { disabled: true }));

  const [opener, reading] = source.map((control) => control.element);
  const panel = element(
    'section',
    { role: 'tabpanel', id: `${tab.job}-panel`, class: tab.job, 'aria-labelledby': `${tab.job}-tab` },
    element('div', { class: 'intro' }, element('p', { class: 'lead' }, tab.lead), opener),
    element('div', { class: 'side' }, settings, reading),
    element(
      'div',
      { class: 'card result' },
      status.alert,
      element('div', { class: 'figures' }, ...view.figures, status.progressBar),
    ),
    element(
      'div',
      { class: 'card summary' },
      facts,
      status.remarks,
      element('div', { class: 'buttons', role: 'group', 'aria-label': 'Save' }, element('span', {}, 'Save'), ...saves),
    ),
    code.element,
  );

  function opened(about: K['about']): void {
    controls = view.controls(about);
    settings.replaceChildren(...controls.map((control) => control.element));
    for (const control of controls) control.update();
  }

  function show(report: Report<K>): void {
    const { result, milliseconds } = report;
    shown = result;
    const time = milliseconds < 1000 ? `${Math.ceil(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
    const listed: Fact[] = [['Source', result.name], ...view.show(result), ['Computed in', time]];
    facts.replaceChildren(
      ...listed.map(([name, value]) => element('div', {}, element('dt', {}, name), element('dd', {}, value))),
    );
    status.fail('');
    status.showRemarks(report);
    code.show(result);
    for (const save of saves) save.disabled = false;
    onThreads(report.threads);
  }

  function failed(message: string, refused?: Files<Blob>): void {
    const kept = shown ? ' The last result is kept.' : '';
    status.fail(sentence(refused ? `cannot open ${nameOf(refused)}: ${message}` : message) + kept);
  }

  function busy(isBusy: boolean): void {
    isStarted = true;
    facts.setAttribute('aria-busy', String(isBusy));
    status.busy(isBusy);
    for (const control of source) control.update();
  }

  async function saveAs({ ending, contents }: Save<K>): Promise<void> {
    try {
      if (shown) download(savedName(shown.name, ending), await contents(shown));
    } catch (error) {
      status.fail(sentence(`cannot save the file: ${(error as Error).message}`));
    }
  }

  const start = (): void => void (isStarted || session.open(new Map()));
  return { tab, panel, start, open: (files) => session.open(files), fail: status.fail };
}
