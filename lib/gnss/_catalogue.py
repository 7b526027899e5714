"""The families that ship with the library. After a change here, run tools/file_lists.py."""

# For each: its class, which is in the file of that name in lower case, and any other names for it;
# a query that changes nothing in any module; and what is in the answers by which `detect` knows it.
# UBX is last, since an L76K's chip may answer it too. PUBX is for a u-blox that may send no UBX.
FAMILIES: "tuple[tuple[str, bytes, *tuple[bytes, ...]], ...]" = (
    ("LC02H", b"$PQTMVERNO*58\r\n", b"$PQTMVERNO,LC02H"),
    ("Airoha", b"", b"$PQTMVERNO,LC76G", b"$PQTMVERNO,LC86G", b"$PQTMVERNO,LC29H"),
    ("L76K L26K", b"$PCAS06,0*1B\r\n", b",SW=URANUS"),
    ("BC20", b"AT+QGNSSC?\r\n", b"+QGNSSC: "),
    ("MediaTek", b"$PMTK605*31\r\n", b"$PMTK705,"),
    ("UBlox", b"$PUBX,00*33\r\n\xb5\x62\x0a\x04\x00\x00\x0e\x34\r\n", b"$PUBX,00,"),
)
