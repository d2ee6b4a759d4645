/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <stdbool.h>

/* Whether ORC will find memory for its code. Ask first: ORC 0.4.33 aborts the process if it finds
 * none, as under SELinux or systemd's MemoryDenyWriteExecute with noexec folders. */
bool hdr_orc_has_executable_memory (void);
