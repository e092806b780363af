import type { DemoFlags } from '../demos/demo.js';
import { demos } from '../demos/index.js';
import { checkOutput } from '../files/check-output.js';
import { arrayExtensions } from '../files/write-array.js';
import { defineCommand } from '../frame/command.js';
import { fraction, positiveInteger } from '../frame/parsers.js';
import { UsageError } from '../frame/usage-error.js';

const names = [...demos.keys()].join(', ');

export const command = defineCommand({
  operand: { name: 'NAME', help: `one of ${names}`, default: 'phantom' },
  output: { extensions: [...arrayExtensions, '.svg'], help: 'the picture, by default named after the demonstration' },
  flags: {
    size: { value: 'N', help: "the image's side, in pixels", parse: positiveInteger },
    tolerance: { value: 'E', help: 'the error that is allowed', parse: fraction },
  },
  examples: ['offgrid demo', 'offgrid demo phantom --size 1024 -o head.tif'],
  async run({ operand, flags, output, terminal }) {
    const load = demos.get(operand);
    if (!load) throw new UsageError(`${JSON.stringify(operand)} is not a demonstration; use ${names}`);
    const { demo } = await load();
    for (const flag of ['size', 'tolerance'] satisfies (keyof DemoFlags)[]) {
      if (flags[flag] !== undefined && !demo.takes.includes(flag)) {
        throw new UsageError(`--${flag} does not apply to the ${operand} demonstration`);
      }
    }
    const [usual] = demo.extensions;
    if (usual === undefined) {
      if (output !== undefined) throw new UsageError(`the ${operand} demonstration draws nothing; leave out -o`);
      return demo.run(flags, '', terminal);
    }
    const path = output ?? operand + usual;
    checkOutput(path, demo.extensions, []);
    return demo.run(flags, path, terminal);
  },
});
