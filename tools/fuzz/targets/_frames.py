"""Right checksums, which a fuzzer would hardly find. This owes nothing to the library."""


def sentence(body: bytes) -> bytes:
    checksum = 0
    for byte in body:
        checksum ^= byte
    return b"$" + body + ("*%02X" % checksum).encode()


def packet(body: bytes) -> bytes:
    """A CASIC frame from its class, id and payload, which is padded to whole words."""
    body += bytes((2 - len(body)) % 4)
    words = (len(body) - 2).to_bytes(2, "little") + body
    total = sum(int.from_bytes(words[at : at + 4], "little") for at in range(0, len(words), 4))
    return b"\xba\xce" + words + (total % 2**32).to_bytes(4, "little")


def ubx(body: bytes) -> bytes:
    """A UBX frame from its class, id and payload."""
    body = (body + b"\0\0")[:2] + len(body[2:]).to_bytes(2, "little") + body[2:]
    first = sum(body)
    second = sum(byte * (len(body) - at) for at, byte in enumerate(body))
    return b"\xb5\x62" + body + bytes((first % 256, second % 256))


def rtcm(payload: bytes) -> bytes:
    """An RTCM 3 frame. Its CRC is the remainder of one long division."""
    start = b"\xd3" + len(payload[:1023]).to_bytes(2, "big") + payload[:1023]
    remainder = int.from_bytes(start, "big") << 24
    for place in range(8 * len(start) - 1, -1, -1):  # MicroPython has no bit_length
        if remainder >> place + 24:
            remainder ^= 0x1864CFB << place
    return start + remainder.to_bytes(3, "big")


def seal(data: bytes) -> bytes:
    """Makes a packet of a line that starts with BA, B5 or D3, and a sentence of any after "$"."""
    sealed = []
    for line in data.split(b"\r\n"):
        start = line.find(b"$")
        if line[:1] == b"\xba":
            sealed.append(packet(line[1:]))
        elif line[:1] == b"\xb5":
            sealed.append(ubx(line[1:]))
        elif line[:1] == b"\xd3":
            sealed.append(rtcm(line[1:]))
        elif start >= 0:
            sealed.append(line[:start] + sentence(line[start + 1 :]) + b"\r\n")
        else:
            sealed.append(line + b"\r\n")
    return b"".join(sealed)
