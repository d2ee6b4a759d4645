/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "cube/bake.h"

#include <math.h>
#include <string.h>

#include "cube/stages.h"

#define CODES_PER_UNIT 876
#define N_GREYS 4096
#define N_BATCHES 128
#define COLOURS_PER_BATCH 1024
#define CLIMBING_STEPS 256
#define SEED 2408

bool
hdr_cube_bake (HdrCube *cube, const HdrConversion *conversion, int size, bool clip, GError **error)
{
  HdrCubeTable *table = &cube->table_3d;

  table->size = size;
  if (!hdr_cube_table_allocate (table, 3, error))
    return false;
  for (size_t n = 0, n_nodes = hdr_cube_n_nodes (size, 3); n < n_nodes; n++) {
    int position[3];
    double rgb[3];

    hdr_cube_node_position (size, n, position);
    for (int c = 0; c < 3; c++)
      rgb[c] = hdr_cube_scale_decode (cube->input.scale, position[c] / (size - 1.0));
    conversion->convert (conversion->user_data, rgb);
    for (int c = 0; c < 3; c++) {
      double value = hdr_cube_scale_encode (cube->output.scale, rgb[c]);

      table->nodes[n].value[c] = (float) (clip ? CLAMP (value, 0, 1) : value);
    }
    table->nodes[n].value[3] = 0;
  }
  return true;
}

typedef struct {
  const HdrConversion *conversion;
  HdrRecipe table;
  GRand *random;
  double low, high;
} Comparison;

typedef struct {
  double rgb[3], error;
} Sample;

static void
compare (const Comparison *comparison, Sample *sample)
{
  double direct[3], looked_up[3];

  memcpy (direct, sample->rgb, sizeof direct);
  memcpy (looked_up, sample->rgb, sizeof looked_up);
  comparison->conversion->convert (comparison->conversion->user_data, direct);
  hdr_recipe_evaluate (&comparison->table, looked_up);
  sample->error = 0;
  for (int c = 0; c < 3; c++)
    sample->error = fmax (sample->error, CODES_PER_UNIT * fabs (looked_up[c] - direct[c]));
}

static void
keep_worse (Sample *worst, const Sample *sample)
{
  if (sample->error > worst->error)
    *worst = *sample;
}

/* The largest errors lie in narrow ridges at the edge of a gamut, which random samples miss. */
static void
climb (const Comparison *comparison, Sample *worst, double cell)
{
  for (int step = 0; step < CLIMBING_STEPS; step++) {
    double reach = cell * pow (0.01, (double) step / CLIMBING_STEPS);
    Sample nearby;

    for (int c = 0; c < 3; c++) {
      double moved = worst->rgb[c] + g_rand_double_range (comparison->random, -reach, reach);

      nearby.rgb[c] = CLAMP (moved, comparison->low, comparison->high);
    }
    compare (comparison, &nearby);
    keep_worse (worst, &nearby);
  }
}

HdrCubeErrors
hdr_cube_measure (const HdrCube *cube, const HdrConversion *conversion, double low, double high)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (SEED);
  Comparison comparison = { conversion, HDR_RECIPE_INIT, random, low, high };
  HdrCubeErrors errors = { 0 };
  Sample worst = { { low, low, low }, 0 };

  hdr_cube_add_stages (&comparison.table, cube, &(HdrCubeOptions){ 0 });
  for (int i = 0; i <= N_GREYS; i++) {
    double level = low + (high - low) * i / N_GREYS;
    Sample grey = { { level, level, level }, 0 };

    compare (&comparison, &grey);
    keep_worse (&worst, &grey);
  }
  errors.largest_on_greys = worst.error;

  for (int batch = 0; batch < N_BATCHES; batch++) {
    Sample worst_of_batch = { { low, low, low }, 0 };

    for (int i = 0; i < COLOURS_PER_BATCH; i++) {
      Sample colour;

      for (int c = 0; c < 3; c++)
        colour.rgb[c] = g_rand_double_range (random, low, high);
      compare (&comparison, &colour);
      keep_worse (&worst_of_batch, &colour);
      errors.mean += colour.error / (N_BATCHES * COLOURS_PER_BATCH);
    }
    climb (&comparison, &worst_of_batch, (high - low) / (cube->table_3d.size - 1));
    keep_worse (&worst, &worst_of_batch);
  }
  errors.largest = worst.error;
  memcpy (errors.largest_at, worst.rgb, sizeof worst.rgb);
  return errors;
}
