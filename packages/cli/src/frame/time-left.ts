/** Milliseconds: how far back the pace is measured, the least that tells anything, and between two kept readings. */
const [MEMORY, SHORTEST, SPACING] = [60_000, 1000, 250];

/** Estimates from the recent pace, since a run may be resumed half-way, and workers come and go. */
export class TimeLeft {
  private readonly readings: { time: number; fraction: number }[] = [];

  record(time: number, fraction: number): void {
    const { readings } = this;
    const last = readings.at(-1);
    if (last && (fraction <= last.fraction || time - last.time < SPACING)) return;
    readings.push({ time, fraction });
    while (readings.length > 2 && time - readings[1].time > MEMORY) readings.shift();
  }

  /** Such as "3 min 20 s left". Nothing until there is a pace. */
  describe(): string | undefined {
    const [first, last] = [this.readings[0], this.readings.at(-1)];
    if (!last || last.time - first.time < SHORTEST) return undefined;
    const pace = (last.time - first.time) / (last.fraction - first.fraction);
    const seconds = Math.round((pace * (1 - last.fraction)) / 1000);
    const minutes = Math.floor(seconds / 60);
    if (minutes >= 60) return `${Math.floor(minutes / 60)} h ${minutes % 60} min left`;
    return `${minutes > 0 ? `${minutes} min ` : ''}${seconds % 60} s left`;
  }
}
