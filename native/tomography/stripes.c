// Stripes in a sinogram, which become rings in its image.
#include "core/lanes.h"
#include "core/real.h"

INLINE vreal median_of_five(vreal a, vreal b, vreal c, vreal d, vreal e) {
  return median_of_three(greatest(least(a, b), least(c, d)), least(greatest(a, b), greatest(c, d)), e);
}

typedef struct {
  const real *sinogram;
  real *activity; // for each column, the sum of its changes from view to view
  real *misfit;   // and of its distances from the median of the five columns around it
  u32 views, count, chunk;
} SurveyColumnsJob;

KERNEL(survey_columns, SurveyColumnsJob) {
  const Range columns = task_range(task, job->chunk, job->count);
  const u32 count = job->count;
  for (u32 i = columns.begin; i < columns.end; i += LANES) {
    vreal activity = splat(0), misfit = splat(0), previous = load(job->sinogram + i);
    for (u32 view = 0; view < job->views; view++) {
      const real *row = job->sinogram + view * count;
      const vreal a = load_clamped(row, i - 2, count), b = load_clamped(row, i - 1, count), value = load(row + i),
                  c = load_clamped(row, i + 1, count), d = load_clamped(row, i + 2, count);
      misfit += magnitude(value - median_of_five(a, b, c, d, value));
      activity += magnitude(value - previous);
      previous = value;
    }
    store_up_to(job->activity + i, activity, columns.end - i);
    store_up_to(job->misfit + i, misfit, columns.end - i);
  }
}

#if PRECISION == 32
typedef u32 Key;
#else
typedef u64 Key;
#endif

// An unsigned number that sorts as the real one does.
INLINE Key key_of(real value) {
  const Key sign = (Key)1 << (PRECISION - 1);
  Key bits;
  __builtin_memcpy(&bits, &value, sizeof bits);
  return bits & sign ? ~bits : bits | sign;
}

typedef struct {
  real value;
  u32 view;
} Sample;

typedef struct {
  const real *sinogram;
  real *sorted;  // a row for each column
  u32 *origins;  // the view that each sorted value came from
  void *scratch; // 2 views samples for each thread
  u32 views, count, chunk;
} SortColumnsJob;

// A radix sort, a byte at a time. The count of passes is even, so it ends where it began.
KERNEL(sort_columns, SortColumnsJob) {
  const Range columns = task_range(task, job->chunk, job->count);
  const u32 views = job->views, count = job->count;
  Sample *from = (Sample *)job->scratch + 2 * thread * views, *to = from + views;
  for (u32 column = columns.begin; column < columns.end; column++) {
    u32 places[sizeof(Key)][256] = {0};
    for (u32 view = 0; view < views; view++) {
      from[view] = (Sample){job->sinogram[view * count + column], view};
      UNROLLED
      for (u32 byte = 0; byte < sizeof(Key); byte++) places[byte][(u8)(key_of(from[view].value) >> 8 * byte)]++;
    }
    for (u32 byte = 0; byte < sizeof(Key); byte++) {
      u32 *place = places[byte];
      for (u32 digit = 0, sum = 0; digit < 256; digit++) sum += place[digit], place[digit] = sum - place[digit];
      for (u32 i = 0; i < views; i++) to[place[(u8)(key_of(from[i].value) >> 8 * byte)]++] = from[i];
      Sample *const done = to;
      to = from, from = done;
    }
    for (u32 i = 0; i < views; i++)
      job->sorted[column * views + i] = from[i].value, job->origins[column * views + i] = from[i].view;
  }
}

#define WIDEST_MEDIAN 501

typedef struct {
  const real *sorted;
  real *corrections; // in the shape of `sorted`
  u32 views, count, reach;
} LevelRanksJob;

// What each value lacks of the running median across the columns, for LANES ranks a task.
KERNEL(level_ranks, LevelRanksJob) {
  const u32 views = job->views, count = job->count, reach = job->reach, width = 2 * reach + 1, first = task * LANES;
  const real *sorted = job->sorted + first;
  // The window stays in order, with an infinity after it. Columns past the ends repeat the ends.
  vreal window[WIDEST_MEDIAN + 1];
  for (u32 i = 0; i < width; i++) window[i] = load(sorted);
  window[width] = splat(__builtin_inf());
  for (u32 newest = 0; newest < count + reach; newest++) {
    const vreal leaving = load(sorted + (newest > width ? min_u32(newest - width, count - 1) : 0) * views);
    const vreal entering = load(sorted + min_u32(newest, count - 1) * views);
    vreal below = splat(-__builtin_inf());
    for (u32 i = 0; i < width; i++) {
      const vreal kept = pick((vmask)(window[i] < leaving), window[i], window[i + 1]);
      window[i] = greatest(below, least(kept, entering));
      below = kept;
    }
    if (newest < reach) continue;
    const u32 at = (newest - reach) * views;
    store_up_to(job->corrections + first + at, window[reach] - load(sorted + at), views - first);
  }
}

typedef struct {
  const real *sorted, *corrections;
  const u32 *origins;
  real *sinogram;
  u32 views, count, chunk;
  u32 spacing; // less than a quarter of the views
} CorrectColumnsJob;

// The corrections of LANES ranks from `first` on, mirrored at both ends.
INLINE vreal load_mirrored(const real *row, i32 first, i32 count) {
  if (first >= 0 && first + LANES <= count) return load(row + first);
  u32 at[LANES];
  UNROLLED
  for (i32 l = 0; l < LANES; l++)
    at[l] = __builtin_abs(count - 1 - __builtin_abs(count - 1 - __builtin_abs(first + l)));
  return gather_real(row, at);
}

// Adds to each value the median of the corrections at five ranks around its own, and puts it back in its view.
KERNEL(correct_columns, CorrectColumnsJob) {
  const Range columns = task_range(task, job->chunk, job->count);
  const u32 views = job->views, count = job->count, spacing = job->spacing;
  for (u32 column = columns.begin; column < columns.end; column++) {
    for (u32 rank = 0; rank < views; rank += LANES) {
      vreal taps[5];
      UNROLLED
      for (u32 i = 0; i < 5; i++)
        taps[i] = load_mirrored(job->corrections + column * views, rank + (i - 2) * spacing, views);
      const u32 at = column * views + rank;
      const vreal value = load(job->sorted + at) + median_of_five(taps[0], taps[1], taps[2], taps[3], taps[4]);
      for (u32 l = 0; l < min_u32(LANES, views - rank); l++)
        job->sinogram[job->origins[at + l] * count + column] = value[l];
    }
  }
}
