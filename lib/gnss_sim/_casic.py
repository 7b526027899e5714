"""CASIC binary framing, on a port that also carries NMEA text."""

import struct

HEADER = b"\xba\xce"

_OVERHEAD = 10  # header, length, class, id and checksum
_LONGEST_PAYLOAD = 256


def casic_frame(class_id: int, message_id: int, payload: bytes) -> bytes:
    body = struct.pack("<HBB", len(payload), class_id, message_id) + payload
    total = sum(struct.unpack("<%dI" % (len(body) // 4), body))
    return HEADER + body + struct.pack("<I", total & 0xFFFFFFFF)


def take_command(data: bytes) -> "tuple[bytes | None, bytes]":
    """Split the first complete frame or `$` line from the input: (command, rest)."""
    while True:
        start, line_end = data.find(HEADER), data.find(b"\n")
        if line_end >= 0 and not 0 <= start < line_end:
            line, data = data[:line_end], data[line_end + 1 :]
            if b"$" in line:
                return line[line.rfind(b"$") :].rstrip(b"\r"), data
        elif start < 0 or len(data) < start + 4:
            return None, data
        else:
            length = data[start + 2] | data[start + 3] << 8
            end = start + length + _OVERHEAD
            if length % 4 or length > _LONGEST_PAYLOAD:
                data = data[start + 2 :]
            elif len(data) < end:
                return None, data[start:]
            else:
                return data[start:end], data[end:]
