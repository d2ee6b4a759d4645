/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/scope/axis.h"

#include <math.h>

gboolean
scope_axis_label (ScopeAxis *axis, ScopeCanvas *canvas, double y, ScopeColor color, double value)
{
  if (axis->n_labels == SCOPE_AXIS_MAX_LABELS)
    return FALSE;
  for (int i = 0; i < axis->n_labels; i++)
    if (fabs (axis->taken[i] - y) < canvas->text_size)
      return FALSE;
  axis->taken[axis->n_labels++] = y;
  scope_text (canvas, axis->x, y, (ScopeStyle){ color, axis->align }, scope_label (value).text);
  return TRUE;
}
