import { CommanderError, Option, Command as Parser } from 'commander';
import { flagOf } from '@offgrid/cluster/internal';
import type { ListedCommand } from '../commands.js';
import type { Command, Flags, Switch, ValueFlag } from './command.js';
import { positiveInteger } from './parsers.js';
import { UsageError } from './usage-error.js';

export interface Arguments {
  operand: string;
  flags: Record<string, unknown> & { output?: string; json?: true; quiet?: true; threads?: number };
}

export const threadFlags = {
  threads: { value: 'N', help: 'threads to use (default: every core)', parse: positiveInteger },
} as const satisfies Flags;
const commonFlags: Flags = {
  json: { help: 'print the result as one JSON object' },
  quiet: { help: 'print no notes or progress, only warnings and errors' },
};

/** Reads a command's arguments. It gives nothing if they ask for the help, which it prints. */
export function parseArguments(listed: ListedCommand, command: Command, args: string[]): Arguments | undefined {
  const { operand, output, examples, threads = true } = command;
  const parser = new Parser(`offgrid ${listed.name}`)
    .description(`${listed.summary}.`)
    .addHelpText('after', ['', 'Examples:', ...examples.map((example) => `  ${example}`)].join('\n'))
    .helpOption('-h, --help', 'print this help')
    .configureOutput({ outputError: () => undefined })
    .exitOverride();
  if (operand)
    parser.argument(operand.default ? `[${operand.name}]` : `<${operand.name}>`, operand.help, operand.default);
  if (output) {
    const help = `${output.help} (${output.extensions.join(', ')})`;
    parser.addOption(new Option('-o, --output <OUT>', help).makeOptionMandatory(output.required === true));
  }
  const flags = { ...command.flags, ...(threads && threadFlags), ...commonFlags };
  for (const [key, flag] of Object.entries(flags)) parser.addOption(optionOf(key, flag));

  try {
    parser.parse(args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return undefined;
    const cause = error.message.replace(/^error: |\.$/g, '');
    throw new UsageError(`${cause}; see \`offgrid ${listed.name} --help\``);
  }
  return { operand: parser.processedArgs[0], flags: parser.opts() };
}

function optionOf(key: string, flag: ValueFlag | Switch): Option {
  if (!('value' in flag)) return new Option(flagOf(key), flag.help);
  const option = new Option(`${flagOf(key)} <${flag.value}>`, flag.help);
  return option.makeOptionMandatory(flag.required === true).argParser((text) => {
    try {
      return flag.parse(text);
    } catch (error) {
      throw error instanceof UsageError ? new UsageError(`${flagOf(key)} ${text}: ${error.message}`) : error;
    }
  });
}
