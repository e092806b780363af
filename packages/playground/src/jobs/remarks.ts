import type { Notes } from '@offgrid/cli/internal';
import { inPageTerms } from './in-page-terms.js';
import type { Remarks } from './job.js';

/** Gathers notes and warnings, each once, in the page's words. */
export class RemarkList implements Notes, Remarks {
  notes: string[] = [];
  warnings: string[] = [];

  note(message: string): void {
    this.notes = [...new Set([...this.notes, inPageTerms(message)])];
  }

  warn(message: string): void {
    this.warnings = [...new Set([...this.warnings, inPageTerms(message)])];
  }

  /** Says it all again, as when the step that said it is remembered and not redone. */
  repeatTo(other: Notes): void {
    for (const message of this.notes) other.note(message);
    for (const message of this.warnings) other.warn(message);
  }
}
