import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { Session } from './session.js';

const file = (name: string) => new Map([[name, new Blob()]]);

/** A session whose example has opened and been shown. The test plays the workers. */
function started() {
  const workers = [];
  const view = { opened: vi.fn(), show: vi.fn(), progress: vi.fn(), busy: vi.fn(), failed: vi.fn() };
  const session = new Session(
    'ct',
    view,
    () => workers[workers.push({ postMessage: vi.fn(), terminate: vi.fn() }) - 1],
  );
  const reply = (data, worker = workers.at(-1)) => worker.onmessage({ data });
  const open = (initial) => reply({ is: 'opened', about: {}, initial });
  const sent = () => workers.flatMap(({ postMessage }) => postMessage.mock.calls.map(([request]) => request));
  session.open(new Map());
  open({ center: 0, row: 7 });
  reply({ is: 'done', report: 'first' });
  return { session, view, workers, reply, open, sent };
}

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

describe('Session', () => {
  it('sends only the latest of the changes that are made while a job runs', () => {
    const { session, view, reply, sent } = started();
    for (let center = 1; center <= 50; center++) session.change({ center });
    reply({ is: 'done', report: 'one' });
    expect(view.busy).toHaveBeenLastCalledWith(true);
    reply({ is: 'done', report: 'fifty' });
    expect(sent().map(({ settings }) => settings)).toEqual([{}, { center: 1, row: 7 }, { center: 50, row: 7 }]);
    expect(view.show.mock.calls.flat()).toEqual(['first', 'one', 'fifty']);
    expect(view.busy).toHaveBeenLastCalledWith(false);
  });

  it('ends a long job that has gone stale, but lets one that is wanted run', () => {
    const { session, view, workers, reply, sent } = started();
    session.change({ center: 1 });
    vi.advanceTimersByTime(60_000);
    expect(workers[0].terminate).not.toHaveBeenCalled();
    session.change({ center: 2 });
    vi.advanceTimersByTime(1);
    expect(workers[0].terminate).toHaveBeenCalled();
    expect(sent().at(-1).settings.center).toBe(2);
    reply({ is: 'done', report: 'late' }, workers[0]);
    expect(view.show).toHaveBeenCalledTimes(1);
  });

  it('lets a new worker open its source, however long that takes, and keeps the settings', () => {
    const { session, view, workers, open } = started();
    session.change({ center: 1 });
    session.cancel();
    session.resume();
    session.change({ center: 2 });
    vi.advanceTimersByTime(60_000);
    open({ center: 0, row: 7 });
    expect(workers).toHaveLength(2);
    expect(session.settings).toEqual({ center: 2, row: 7 });
    expect(view.opened).toHaveBeenCalledTimes(1);
  });

  it('does not report the failure of a stale job', () => {
    const { session, view, reply } = started();
    session.change({ center: -1 });
    session.change({ center: 1 });
    reply({ is: 'failed', message: 'stale' });
    expect(view.failed).not.toHaveBeenCalled();
  });

  it('goes back to the last source, in a fresh worker, when a file is refused', () => {
    const { session, view, workers, reply, sent } = started();
    session.open(file('bad.h5'));
    session.change({ center: 99 });
    reply({ is: 'failed', message: 'damaged' });
    expect(view.failed).toHaveBeenCalledWith('damaged', file('bad.h5'));
    session.change({ row: 8 });
    expect(sent().at(-1)).toMatchObject({ source: { id: 1 }, settings: { center: 0, row: 8 } });
    expect(workers).toHaveLength(2);
  });

  it('tries a refused or cancelled file again', () => {
    const { session, reply, sent } = started();
    session.open(file('odd.h5'));
    reply({ is: 'failed', message: 'name the dataset' });
    session.reread({ dataset: '/b' });
    session.cancel();
    session.resume();
    expect(sent().slice(2)).toMatchObject(
      Array(2).fill({ source: { files: file('odd.h5'), reading: { dataset: '/b' } } }),
    );
  });

  it('reports a worker that dies', () => {
    const { session, view, workers } = started();
    session.change({ center: 1 });
    workers[0].onerror({ message: 'out of memory' });
    expect(view.failed).toHaveBeenCalledWith(expect.stringContaining('out of memory'));
    expect(view.busy).toHaveBeenLastCalledWith(false);
  });
});
