import { savedName } from '../jobs/names.js';
import type { Outcome } from '../jobs/job.js';
import { download } from './download.js';
import { button, element } from './element.js';

const TOKEN =
  /(?<comment>\/\/.*)|(?<string>'(?:[^'\\\n]|\\.)*'|`[^`]*`)|(?<keyword>\b(?:import|from(?= ')|const|let|await|function|return|for|of|if|continue|new)\b)|(?<number>\b\d[\d.]*(?:e[-+]?\d+)?)/g;

/** The program behind a result, to read, copy or save. */
export function codeView(job: string): { element: HTMLElement; show(outcome: Outcome): void } {
  let shown: Outcome | undefined;
  const code = element('code');
  const copy = button('Copy', async () => {
    // A page that is not served securely has no clipboard. The text is then left selected.
    const isCopied = await navigator.clipboard?.writeText(shown?.code ?? '').then(
      () => true,
      () => false,
    );
    if (!isCopied) getSelection()?.selectAllChildren(code);
    copy.textContent = isCopied ? 'Copied' : 'Selected';
    setTimeout(() => (copy.textContent = 'Copy'), 1500);
  });
  const save = button('Save code', () => shown && download(savedName(shown.name, `${job}.mjs`), [shown.code]));
  const heading = element('h2', {}, 'The code that gives this result ', element('span', {}, 'in Node'));
  return {
    element: element(
      'section',
      { class: 'card code' },
      element('div', { class: 'bar' }, heading, element('div', { class: 'buttons' }, copy, save)),
      element('pre', { tabindex: 0, role: 'region', 'aria-label': 'Code' }, code),
    ),
    show(outcome) {
      if (outcome.code !== shown?.code) code.replaceChildren(highlighted(outcome.code));
      shown = outcome;
    },
  };
}

function highlighted(text: string): DocumentFragment {
  const parts = new DocumentFragment();
  let end = 0;
  for (const { 0: token, index, groups = {} } of text.matchAll(TOKEN)) {
    const kind = Object.keys(groups).find((name) => groups[name] !== undefined);
    parts.append(text.slice(end, index), element('span', { class: kind }, token));
    end = index + token.length;
  }
  parts.append(text.slice(end));
  return parts;
}
