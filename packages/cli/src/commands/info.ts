import { readNpy } from '@offgrid/io';
import { readInput } from '../files/read-input.js';
import { defineCommand } from '../frame/command.js';

export const command = defineCommand({
  operand: { name: 'FILE', help: 'an NPY file' },
  flags: {},
  examples: ['offgrid info image.npy'],
  threads: false,
  async run({ operand }) {
    const { shape, dtype } = await readInput(operand, readNpy);
    return { json: { shape, dtype }, lines: [`${shape.join(' × ')}, ${dtype}`] };
  },
});
