/**
 * Rewrites the few Fortran 90 spellings in LAPACK's fixed-form files, so that f2c can read them.
 * @param {string} text
 * @returns {string} the same routine in Fortran 77, without comments
 */
export function toFortran77(text) {
  const code = text
    .replace(/^[*!Cc].*\n/gm, '')
    .toUpperCase()
    .replace(/\bRECURSIVE /g, '')
    // For f2c, this one takes single precision only.
    .replace(/\bAIMAG\b/g, 'DIMAG');
  return /\b(EXIT|CYCLE)\b/.test(code) ? withJumps(code) : code;
}

/**
 * Turns CYCLE into a jump to the loop's last statement, and EXIT into a jump to just after it.
 * @param {string} code
 * @returns {string}
 */
function withJumps(code) {
  /** @type {number[]} */
  const loops = [];
  let unusedLabel = 90_000;
  const lines = code.split('\n').map((line) => {
    const opening = /^ +DO +(\d*)/.exec(line);
    if (opening) loops.push(Number(opening[1]) || (unusedLabel += 2));
    const label = loops[loops.length - 1];
    if (/^ +END ?DO\b/.test(line)) return `${loops.pop()} CONTINUE\n${line}\n${label + 1} CONTINUE`;
    if (Number(line.slice(0, 5)) === label) loops.pop();
    // The jump goes on a line of its own, since f2c reads only 72 columns.
    return line.replace(/\b(EXIT|CYCLE) *$/, (word) => `\n     $ GO TO ${word.startsWith('EXIT') ? label + 1 : label}`);
  });
  return lines.join('\n');
}
