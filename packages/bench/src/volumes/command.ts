import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';

/** Makes a process say what it has used, as it ends. */
const REPORTER = `data:text/javascript,process.on('exit', () => console.log(JSON.stringify(process.resourceUsage())))`;

export interface Usage {
  seconds: number;
  cpuSeconds: number;
  peakBytes: number;
}

export interface Started {
  /** Resolves when the process has printed this on standard error. */
  says(text: string): Promise<void>;
  ended: Promise<Usage>;
  stop(): Promise<Usage>;
}

/** What to put before a command to hold all its threads to one core. It is empty where the system has no `taskset`. */
export function onOneCore(): string[] {
  if (spawnSync('taskset', ['--version']).status !== 0) return [];
  const [, core] = /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8')) ?? [];
  return ['taskset', '--cpu-list', core];
}

/** Starts `offgrid`, and times it from outside, with its start. `through` is a program that runs the rest of the line. */
export function startCommand(command: string, args: (string | number)[], through: string[] = []): Started {
  const start = performance.now();
  const [program, ...rest] = [...through, process.execPath, '--import', REPORTER, command, ...args.map(String)];
  const child = spawn(program, rest);
  const kill = (): void => void child.kill('SIGKILL');
  process.once('exit', kill);
  let [stdout, stderr] = ['', ''];
  child.stdout.on('data', (text) => (stdout += text));
  child.stderr.on('data', (text) => (stderr += text));
  const ended = once(child, 'close').then(([status]) => {
    process.off('exit', kill);
    if (status !== 0) throw new Error(`offgrid ${args[0]} failed:\n${stderr}`);
    const used: NodeJS.ResourceUsage = JSON.parse(stdout.slice(stdout.lastIndexOf('{')));
    const cpuSeconds = (used.userCPUTime + used.systemCPUTime) / 1e6;
    return { seconds: (performance.now() - start) / 1000, cpuSeconds, peakBytes: 1024 * used.maxRSS };
  });
  return {
    ended,
    async says(text) {
      while (!stderr.includes(text) && child.exitCode === null) await Promise.race([once(child.stderr, 'data'), ended]);
    },
    stop: () => (child.kill(), ended),
  };
}
