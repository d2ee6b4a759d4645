/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "methods/method.h"

#define ADDRESS(constant, info) [constant] = &(info),

const HdrMethodInfo *
hdr_method_info (HdrMethod method)
{
  static const HdrMethodInfo *const table[HDR_N_METHODS] = { HDR_METHOD_TABLE (ADDRESS) };

  return table[method];
}
