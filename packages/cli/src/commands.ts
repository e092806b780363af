import type { Command } from './frame/command.js';

export interface ListedCommand {
  name: string;
  summary: string;
  load(): Promise<{ command: Command }>;
}

/** A command is one file in `commands/` and one entry here. Its file is loaded only when it runs. */
export const commands: readonly ListedCommand[] = [
  { name: 'info', summary: 'Say what a file holds and how it would be read', load: () => import('./commands/info.js') },
];
