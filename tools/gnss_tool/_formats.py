"""The output formats. Each writes a row as it comes, and keeps none."""

import csv
import json
from collections.abc import Callable, Iterable
from datetime import datetime
from decimal import Decimal
from typing import TextIO
from xml.sax.saxutils import escape

from ._rows import Row

_TABLE_COLUMNS = {
    "time": "<24",
    "latitude": ">13",
    "longitude": ">14",
    "altitude": ">9",
    "speed": ">7",
    "course": ">7",
    "sats_used": ">9",
    "hdop": ">6",
    "text": "",
}
_FORMULA_STARTS = ("=", "+", "-", "@")


def _plain(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Decimal):
        return f"{value:f}"  # never with an exponent
    return "" if value is None else str(value)


def _json(value: object) -> str:
    return json.dumps(value, default=float)


def _table(rows: Iterable[Row], out: TextIO) -> None:
    # Fixed widths, since a table that fits its content would have to hold all of it.
    def write(cells: Iterable[str]) -> None:
        print("  ".join(map(format, cells, _TABLE_COLUMNS.values())).rstrip(), file=out)

    write(_TABLE_COLUMNS)
    for row in rows:
        cells = {name: _plain(getattr(row, name)) for name in _TABLE_COLUMNS}
        write((cells if row.valid else cells | {"latitude": "no fix"}).values())


def _csv(rows: Iterable[Row], out: TextIO) -> None:
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(Row._fields)
    for row in rows:
        if row.text and row.text.lstrip().startswith(_FORMULA_STARTS):
            row = row._replace(text="'" + row.text)  # or a spreadsheet would calculate it
        writer.writerow(map(_plain, row))


def _jsonl(rows: Iterable[Row], out: TextIO) -> None:
    for row in rows:
        print(_json(row._asdict()), file=out)


def _geojson(rows: Iterable[Row], out: TextIO) -> None:
    out.write('{"type": "FeatureCollection", "features": [')
    separator = "\n"
    for row in rows:
        if row.valid:
            # Altitude stays a property: GeoJSON's third coordinate is above the ellipsoid.
            properties = row._asdict()
            coordinates = [properties.pop("longitude"), properties.pop("latitude")]
            del properties["valid"]
            geometry = {"type": "Point", "coordinates": coordinates}
            feature = {"type": "Feature", "geometry": geometry, "properties": properties}
            out.write(separator + _json(feature))
            separator = ",\n"
    out.write("\n]}\n")


def _gpx_time(time: str | None) -> str | None:
    """GPX takes only a real date and time, and has no leap second."""
    if time and time[17:19] == "60":
        time = time[:17] + "59.999Z"
    try:
        datetime.fromisoformat(time or "")
    except ValueError:
        return None
    return time


def _gpx_point(row: Row) -> str:
    children = {
        "ele": row.altitude,
        "time": _gpx_time(row.time),
        "desc": row.text,
        "sat": row.sats_used,
        "hdop": row.hdop,
    }
    inside = "".join(
        f"<{tag}>{escape(_plain(value))}</{tag}>"
        for tag, value in children.items()
        if value is not None
    )
    longitude = -180 if row.longitude == 180 else row.longitude  # GPX stops short of 180
    return f'<trkpt lat="{_plain(row.latitude)}" lon="{_plain(longitude)}">{inside}</trkpt>\n'


def _gpx(rows: Iterable[Row], out: TextIO) -> None:
    out.write(
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<gpx version="1.1" creator="micropython-gnss" xmlns="http://www.topografix.com/GPX/1/1">\n'
        "<trk>\n"
    )
    in_segment = False
    for row in rows:
        if row.valid != in_segment:  # a lost fix ends a segment
            in_segment = row.valid
            out.write("<trkseg>\n" if in_segment else "</trkseg>\n")
        if row.valid:
            out.write(_gpx_point(row))
    out.write(("</trkseg>\n" if in_segment else "") + "</trk>\n</gpx>\n")


WRITERS: dict[str, Callable[[Iterable[Row], TextIO], None]] = {
    "table": _table,
    "csv": _csv,
    "jsonl": _jsonl,
    "geojson": _geojson,
    "gpx": _gpx,
}
