# SPDX-License-Identifier: LGPL-2.1-or-later
"""Additions to coded streams that ffmpeg cannot write."""


def add_dolby_vision(hevc: bytes, header: str) -> bytes:
    """Ends each picture with a unit that has the start of a reference processing unit."""
    delimiter = b"\0\0\0\1\x46\x01"
    first, *others = hevc.split(delimiter)
    unit = b"\0\0\0\1\x7c\x01" + bytes.fromhex(header) + b"\x80"
    return first + b"".join(delimiter + each + unit for each in others)
