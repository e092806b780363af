import manifest from '../package.json' with { type: 'json' };
import { commands } from './commands.js';

/**
 * Runs the `offgrid` command, and resolves to its exit status: 0 done, 1 bad input or failure, 2 wrong usage.
 *
 * @example
 * process.exitCode = await main(['reconstruct', 'tooth.h5', '-o', 'tooth.png']);
 */
export async function main(args: string[]): Promise<number> {
  // Help and the version load nothing more, so that they are instant.
  const [first, ...rest] = args;
  if (first === 'help' && rest.length > 0) return main([rest[0], '--help']);
  if (first === undefined) {
    console.error(overview());
    return 2;
  }
  if (['help', '--help', '-h'].includes(first)) {
    console.log(overview());
    return 0;
  }
  if (['--version', '-V'].includes(first)) {
    console.log(manifest.version);
    return 0;
  }
  const { runCommand } = await import('./frame/run-command.js');
  return runCommand(args);
}

function overview(): string {
  const width = Math.max(...commands.map(({ name }) => name.length));
  return [
    'Usage: offgrid COMMAND [options]',
    '',
    'Fast, accurate transforms for data that does not sit on a grid.',
    '',
    'Commands:',
    ...commands.map(({ name, summary }) => `  ${name.padEnd(width)}  ${summary}`),
    '',
    '`offgrid COMMAND --help` lists the options of a command, and `offgrid --version` prints the version.',
  ].join('\n');
}
