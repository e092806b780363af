import { burgersTab } from './burgers/tab.js';
import { ctTab } from './ct/tab.js';
import { diffractionTab } from './diffraction/tab.js';
import { lightCurveTab } from './light-curve/tab.js';
import { droppedFiles } from './ui/dropped-files.js';
import { button } from './ui/element.js';
import { sentence } from './ui/status-view.js';
import { workbench, type Workbench } from './ui/workbench.js';

const find = (selector: string): HTMLElement => document.querySelector(selector) as HTMLElement;

function showThreads(count: number): void {
  const why = crossOriginIsolated ? '' : ', since this page is not cross-origin isolated';
  find('#threads').textContent = `Computed in a worker on ${count > 1 ? `${count} threads` : `one thread${why}`}.`;
}

const benches = [
  workbench(ctTab, showThreads),
  workbench(lightCurveTab, showThreads),
  workbench(diffractionTab, showThreads),
  workbench(burgersTab, showThreads),
];
const tabs = benches.map((bench) => {
  const { job, title } = bench.tab;
  return button(title, () => select(bench), { role: 'tab', id: `${job}-tab`, 'aria-controls': bench.panel.id });
});
let current = benches[0];

function select(chosen: Workbench): void {
  current = chosen;
  benches.forEach((bench, index) => {
    bench.panel.hidden = bench !== chosen;
    tabs[index].setAttribute('aria-selected', String(bench === chosen));
    tabs[index].tabIndex = bench === chosen ? 0 : -1;
  });
  history.replaceState(null, '', `#${chosen.tab.job}`);
  chosen.start();
}

function selectByAddress(): void {
  select(benches.find(({ tab }) => `#${tab.job}` === location.hash) ?? current);
}

function moveAmongTabs(event: KeyboardEvent): void {
  const at = benches.indexOf(current);
  const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[event.key];
  if (to === undefined || event.altKey || event.metaKey) return;
  event.preventDefault();
  tabs.at(to)?.focus();
  tabs.at(to)?.click();
}

async function openDropped(transfer: DataTransfer): Promise<void> {
  const files = await droppedFiles(transfer);
  if (files.size === 0) throw new Error('there is no file in what was dropped');
  const owner = [current, ...benches].find(({ tab }) => [...files.keys()].some((path) => tab.files?.names.test(path)));
  const bench = owner ?? current;
  if (!bench.tab.files) throw new Error('this tab takes no file; choose the tab for it, and drop it there');
  bench.open(files);
  select(bench);
}

const holdsFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false;

addEventListener('dragover', (event) => {
  if (!holdsFiles(event)) return;
  event.preventDefault();
  document.body.classList.add('dropping');
});
addEventListener('dragleave', ({ relatedTarget }) => relatedTarget || document.body.classList.remove('dropping'));
addEventListener('drop', (event) => {
  document.body.classList.remove('dropping');
  if (!holdsFiles(event)) return;
  event.preventDefault();
  openDropped(event.dataTransfer as DataTransfer).catch((error: Error) => current.fail(sentence(error.message)));
});
addEventListener('hashchange', selectByAddress);
find('[role=tablist]').addEventListener('keydown', moveAmongTabs);
find('[role=tablist]').append(...tabs);
find('main').replaceChildren(...benches.map(({ panel }) => panel));
selectByAddress();
