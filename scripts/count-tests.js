// Prints the closing line of CI from Vitest's JSON reports. A report that is missing counts as one failure.
import { existsSync, readFileSync } from 'node:fs';

const totals = { passed: 0, failed: 0 };
for (const path of process.argv.slice(2)) {
  const report = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {};
  totals.passed += report.numPassedTests ?? 0;
  // A file that fails to load has no test to its name.
  totals.failed += report.numFailedTests || (report.success ? 0 : 1);
}
console.log(`${totals.passed} passed, ${totals.failed} failed`);
