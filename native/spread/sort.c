// A stable counting sort of points, in two levels. The first deals them into a few hundred buckets, which is as many
// streams as the cache and its page table follow. The second orders each bucket by tiles, inside the cache.
#include "core/real.h"
#include "spread/place.h"

// Along one axis, a bucket is 2^bucket_bits cells long and a tile 2^tile_bits. A stride of 0 leaves the axis out.
typedef struct {
  u32 bucket_bits, bucket_stride, tile_bits, tile_stride;
} Tiling;

typedef struct {
  PlacedAxis axes[3];
  Tiling tiling[3];
  u32 dimensions, count, chunk, buckets;
  u32 chunks_per_deal;
  // [chunk][bucket]. count_buckets writes counts. deal_points reads starting places, with a last row of ends.
  u32 *tallies;
  u8 *records;
  u16 *tiles; // each record's tile within its bucket; none if there is no second level
} SortJob;

KERNEL(count_buckets, SortJob) {
  const Range range = task_range(task, job->chunk, job->count);
  u32 *tally = job->tallies + task * job->buckets;
  __builtin_memset(tally, 0, job->buckets * sizeof *tally);
  for (u32 begin = range.begin; begin < range.end; begin += RUN) {
    const u32 count = min_u32(RUN, range.end - begin);
    u32 taps[RUN], buckets[RUN] = {0};
    real offsets[RUN];
    for (u32 a = 0; a < job->dimensions; a++) {
      const Tiling tiling = job->tiling[a];
      if (!tiling.bucket_stride) continue;
      place_axis(&job->axes[a], begin, count, taps, offsets);
      add_digit(buckets, taps, count, ~0u, tiling.bucket_bits, tiling.bucket_stride);
    }
    for (u32 i = 0; i < count; i++) tally[buckets[i]]++;
  }
}

INLINE void deal_run(const SortJob *job, u32 dimensions, u32 begin, u32 count, u32 *next) {
  u32 taps[3][RUN], cells[RUN], places[RUN], tiles[RUN];
  real offsets[3][RUN];
  for (u32 a = 0; a < dimensions; a++) place_axis(&job->axes[a], begin, count, taps[a], offsets[a]);
  for (u32 i = 0; i < count; i += 4)
    *(u32x4 *)(cells + i) = *(u32x4 *)(places + i) = *(u32x4 *)(tiles + i) = (u32x4){0};
  for (u32 a = 0; a < dimensions; a++) {
    const Tiling tiling = job->tiling[a];
    add_digit(cells, taps[a], count, ~0u, 0, 1u << job->axes[a].bit);
    if (tiling.bucket_stride) add_digit(places, taps[a], count, ~0u, tiling.bucket_bits, tiling.bucket_stride);
    if (job->tiles)
      add_digit(tiles, taps[a], count, (1u << tiling.bucket_bits) - 1, tiling.tile_bits, tiling.tile_stride);
  }

  // In one loop, each counter's load would wait for the addresses of all the stores before it.
  u8 *records = job->records;
  const u32 size = record_size(dimensions);
  for (u32 i = 0; i < count; i++) places[i] = next[places[i]]++;
  for (u32 i = 0; i < count; i++) {
    Record *record = (Record *)(records + places[i] * size);
    record->index = begin + i;
    record->cell = cells[i];
    UNROLLED
    for (u32 a = 0; a < dimensions; a++) record->offsets[a] = offsets[a][i];
  }
  u16 *record_tiles = job->tiles;
  if (record_tiles)
    for (u32 i = 0; i < count; i++) record_tiles[places[i]] = tiles[i];
}

#define MOST_BUCKETS 512

static void deal_chunk(const SortJob *job, u32 chunk) {
  const Range range = task_range(chunk, job->chunk, job->count);
  const u32 *starts = job->tallies + chunk * job->buckets, *ends = starts + job->buckets,
            size = record_size(job->dimensions);
  u32 next[MOST_BUCKETS];
  for (u32 bucket = 0; bucket < job->buckets; bucket++) {
    next[bucket] = starts[bucket];
    const u32 count = ends[bucket] - starts[bucket];
    if (!count) continue;
    touch(job->records + starts[bucket] * size, count * size);
    if (job->tiles) touch(job->tiles + starts[bucket], count * sizeof(u16));
  }
  for (u32 begin = range.begin; begin < range.end; begin += RUN) {
    const u32 count = min_u32(RUN, range.end - begin);
    if (job->dimensions == 1) deal_run(job, 1, begin, count, next);
    if (job->dimensions == 2) deal_run(job, 2, begin, count, next);
    if (job->dimensions == 3) deal_run(job, 3, begin, count, next);
  }
}

KERNEL(deal_points, SortJob) {
  const Range chunks = task_range(task, job->chunks_per_deal, (job->count + job->chunk - 1) / job->chunk);
  for (u32 chunk = chunks.begin; chunk < chunks.end; chunk++) deal_chunk(job, chunk);
}

#define MOST_TILES 16384
#define LONGEST_PART 65536

typedef struct {
  u8 *records;
  const u16 *tiles;
  const u32 *ranges; // begin and end for each task, within one bucket
  u32 dimensions, tile_count;
  u8 *scratch; // `longest` records for each thread: a multiple of 4, since they are copied by whole vectors
  u32 longest;
} OrderJob;

INLINE void copy_record(u8 *target, const u8 *source, u32 size) {
  if (size < 16) {
    __builtin_memcpy(target, source, size);
  } else {
    // Two vectors, which may overlap, cover any size up to 32.
    *(u32x4 *)target = *(const u32x4 *)source;
    if (size > 16) *(u32x4 *)(target + size - 16) = *(const u32x4 *)(source + size - 16);
  }
}

INLINE void move_records(u8 *target, const u8 *source, u32 size, const u16 *sources, u32 count) {
  for (u32 i = 0; i < count; i++, target += size) copy_record(target, source + sources[i] * size, size);
}

KERNEL(order_tiles, OrderJob) {
  const u32 begin = job->ranges[2 * task], count = job->ranges[2 * task + 1] - begin,
            size = record_size(job->dimensions);
  const u16 *tiles = job->tiles + begin;
  u8 *records = job->records + begin * size, *copy = job->scratch + thread * job->longest * size;

  u32 next[MOST_TILES];
  __builtin_memset(next, 0, job->tile_count * sizeof *next);
  for (u32 i = 0; i < count; i++) next[tiles[i]]++;
  for (u32 tile = 0, start = 0; tile < job->tile_count; tile++) {
    const u32 population = next[tile];
    next[tile] = start;
    start += population;
  }
  u16 sources[LONGEST_PART];
  for (u32 i = 0; i < count; i++) sources[next[tiles[i]]++] = i;
  for (u32 byte = 0; byte < count * size; byte += 16) *(u32x4 *)(copy + byte) = *(const u32x4 *)(records + byte);
  if (job->dimensions == 1) move_records(records, copy, record_size(1), sources, count);
  if (job->dimensions == 2) move_records(records, copy, record_size(2), sources, count);
  if (job->dimensions == 3) move_records(records, copy, record_size(3), sources, count);
}
