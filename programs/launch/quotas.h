/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The limits on what clients can make the program hold. docs/control-room.md lists them. */
#pragma once

#define MAX_BODY_BYTES 16384
#define MAX_TEXT_BYTES 255
#define MAX_CONNECTIONS 128
#define MAX_REQUEST_SECONDS 10
#define MAX_REQUESTS_A_SECOND 500
#define MAX_EVENT_STREAMS 64
#define MAX_QUEUED_EVENT_BYTES (128 * 1024)
#define MAX_SOCKET_BYTES (64 * 1024)

#define MAX_LOGGED_ALARMS 200
#define MAX_LOGGED_WARNINGS 50
