"""The manuals' examples, from vectors.tsv: each command as built, each reply as decoded.

The standard NMEA sentences are in test_standard_vectors.py.
"""

from driver_rig import Scenarios, raises, same
from gnss import CommandError
from gnss.protocols import (
    at,
    at_extra,
    casic,
    casic_extra,
    pair,
    pcas,
    pqtm,
    pqtm_extra,
    unicore,
    unicore_extra,
)
from gnss.protocols.nmea import fields, frame
from streams import sentence as nmea

from scenarios.module_quirks import answer_with
from scenarios.verbs import BEIDOU_AIDED, GPS_AIDED, LEAP, PULSE

SCENARIOS = Scenarios()

with open(__file__.replace("manual_examples.py", "../../fixtures/vectors.tsv")) as file:
    ROWS = [line.rstrip("\n").split("\t") for line in file][1:]


def examples(module, section, direction):
    """The rows of a section, as the bytes on the wire."""
    return [
        bytes.fromhex(row[4].replace(" ", "")) if row[3] == "hex" else row[4].encode() + b"\r\n"
        for row in ROWS
        if row[:3] == [module, section, direction] and row[4][:2] not in ("$G", "$B")
    ]


def sections(direction):
    found = set((row[0], row[1]) for row in ROWS if row[2] == direction)
    return set(key for key in found if examples(key[0], key[1], direction))


def refused(builder, *args):
    try:
        builder(*args)
    except ValueError:
        return REFUSED


REFUSED = b"$PAIR650,1*24\r\n"  # which the manual shows as an error
STORED = "ephemeris almanac health ionosphere position drift oscillator utc rtc".split()

# Each section's commands in the manual's order. A str is the body of a sentence.
# fmt: off
COMMANDS = {
    ("lc02h", "2.3"): [pqtm.SAVE],
    ("lc02h", "2.3.1"): [pqtm.VERSION],
    ("lc02h", "2.3.2"): [pqtm.SAVE],
    ("lc02h", "2.3.3"): [pqtm.RESTORE],
    ("lc02h", "2.3.4"): [
        pqtm.set_rate("attitude", 1), pqtm.get_rate("attitude"), pqtm.set_rate("gsv", 0),
        pqtm.set_rate("antenna", 1), pqtm.get_rate("antenna"),
    ],
    ("lc02h", "2.3.7"): [pqtm_extra.set_decimals(3, 6, 1, 2, 3, 2), pqtm_extra.GET_DECIMALS],
    ("lc02h", "2.3.8"): [
        pqtm.set_constellations("GPS", "GLONASS", "Galileo", "BeiDou", "QZSS"),
        pqtm.GET_CONSTELLATIONS,
    ],
    ("lc02h", "2.3.9"): [pqtm_extra.set_baseline(1000), pqtm_extra.GET_BASELINE],
    ("lc02h", "2.3.10"): [
        pqtm_extra.set_attitude_format(90_000_000), pqtm_extra.GET_ATTITUDE_FORMAT,
    ],
    ("lc02h", "2.4.4"): [refused(pair.backup, 1), pair.backup(10)],
    ("l76k", "2.3.1"): [pcas.set_baudrate(9600)],
    ("l76k", "2.3.2"): [pcas.set_interval(1000)],
    ("l76k", "2.3.3"): [pcas.set_rates(gga=1, gll=1, gsa=1, gsv=1, rmc=1, vtg=1, zda=1, antenna=1)],
    ("l76k", "2.3.4"): [pcas.set_constellations("GPS", "BeiDou")],
    ("l76k", "2.3.5"): [pcas.restart("hot")],
    ("l76k", "3.2.2.1"): [casic.GET_PORTS, casic_extra.set_port(9600)],
    ("l76k", "3.2.2.2"): [casic.GET_RATES, casic.set_rate("gga", 1)],
    ("l76k", "3.2.2.3"): [casic_extra.clear(STORED, "hardware", "hot")],
    ("l76k", "3.2.2.4"): [casic.GET_INTERVAL, casic.set_interval(500)],
    ("bc20", "3.1"): [at_extra.get_switch("C"), at_extra.set_switch("C", True)],
    ("bc20", "3.2"): [at_extra.read(), at_extra.read("rmc")],
    ("bc20", "3.4"): [at_extra.get_switch("DB"), at_extra.set_switch("DB", True)],
    ("bc20", "3.5"): [at_extra.get_switch("AGPS"), at_extra.set_switch("AGPS", True)],
}
# The bodies of those that travel inside AT+QGNSSCMD.
CARRIED = {
    "3.3": [unicore.VERSION, unicore.restart("warm")],
    "4.2": [unicore.VERSION],
    "4.4.1.1": [unicore.VERSION],
    "4.4.1.2": [unicore.restart("warm")],
    "4.4.2.1": [unicore_extra.get_port(1), unicore_extra.set_port(115200, 3, 3)],
    "4.4.2.2": [unicore.get_rate("gll"), unicore.set_rate("gll", 1)],
    "4.4.2.3": [unicore.GET_NAVIGATION, unicore.set_navigation(1000, 3)],
    "4.4.2.4": [unicore_extra.GET_TIME_PULSE, unicore_extra.set_time_pulse()],
    "4.4.2.5": [unicore_extra.GET_NMEA_VERSION, unicore_extra.set_nmea_version(0x51)],
    "4.4.2.6": [unicore.GET_CONSTELLATIONS, unicore.set_constellations("GPS", "BeiDou")],
    "4.4.2.7": [unicore_extra.GET_AIDING],
    "4.4.2.8": [unicore_extra.GET_INTERFERENCE_OUTPUT, unicore_extra.set_interference_output(True)],
    "4.4.5.1": [unicore_extra.GET_ANTENNA],
    "4.4.5.2": [unicore_extra.get_leap_second("GPS"), unicore_extra.set_leap_second("GPS", **LEAP)],
}
# fmt: on


@SCENARIOS.add(*COMMANDS)
async def built(rig, module, section):
    commands = [frame(c) if isinstance(c, str) else c for c in COMMANDS[module, section]]
    same(commands, examples(module, section, "tx"))


@SCENARIOS.add(*CARRIED)
async def built_and_carried(rig, section):
    """With the optional checksum, which needs a comma if there is no parameter."""
    expected = []
    for example in examples("bc20", section, "tx"):
        body = example.decode().split("$")[1].strip('"\r\n').split("*")[0]
        expected.append(
            b'AT+QGNSSCMD=0,"' + nmea(body if "," in body else body + ",")[:-2] + b'"\r\n'
        )
    same([at.unicore(body) for body in CARRIED[section]], expected)


# For each section, the calls that its replies answer in turn:
# (bytes in the command, how many rows it takes, verb, arguments, result)
FIVE = ("GPS", "GLONASS", "Galileo", "BeiDou", "QZSS")
PORT = {"protocols": ("binary_in", "text_in", "binary_out", "text_out"), "baudrate": 19200}
PRODUCT = {"name": "N/A", "configuration": "G1B1", "hardware": "VN/A", "part": "N/A"}
AIDING = {"aided": ("GPS", "BeiDou"), "GPS": {"received": GPS_AIDED, "usable": GPS_AIDED}}
AIDING["BeiDou"] = {"received": BEIDOU_AIDED, "usable": BEIDOU_AIDED}
# fmt: off
REPLIES = {
    ("lc02h", "2.3.1"): [(b"VERNO", 1, "version", (), "LC02HBCNR01A02S_RQN 2023/05/31 10:42:35")],
    ("lc02h", "2.3.2"): [(b"SAVE", 1, "save", (), None)],
    ("lc02h", "2.3.3"): [(b"RESTORE", 1, "restore_defaults", (), None)],
    ("lc02h", "2.3.4"): [
        (b"W,PQTMTAR", 1, "set_sentences", {"attitude": 1}, None),
        (b"R,PQTMTAR", 1, "get_sentences", (), ("attitude", 1)),
        (b"W,GSV", 1, "set_sentences", {"gsv": 0}, None),
        (b"W,PQTMANT", 1, "set_sentences", {"antenna": 1}, None),
        (b"R,PQTMANT", 1, "get_sentences", (), ("antenna", 1)),
    ],
    ("lc02h", "2.3.7"): [
        (b"DP,W", 1, "set_decimals", (), None),
        (b"DP,R", 1, "get_decimals", (),
         {"time": 3, "position": 6, "altitude": 1, "dop": 2, "speed": 3, "course": 2}),
    ],
    ("lc02h", "2.3.8"): [
        (b"CNST,W", 1, "set_constellations", FIVE, None),
        (b"CNST,R", 1, "get_constellations", (), FIVE),
    ],
    ("lc02h", "2.3.9"): [
        (b"BLD,W", 1, "set_baseline", (1000,), None), (b"BLD,R", 1, "get_baseline", (), 1000),
    ],
    ("lc02h", "2.3.10"): [
        (b"BIAS,W", 1, "set_attitude_format", {"heading_bias_udeg": 90_000_000}, None),
        (b"BIAS,R", 1, "get_attitude_format", (),
         {"heading_bias_udeg": 90_000_000, "heading_signed": False, "heading_reversed": False,
          "roll_bias_udeg": 0, "roll_signed": True, "roll_reversed": False}),
    ],
    ("lc02h", "2.4.1"): [(b"PAIR650", 1, "sleep", (10,), None)],
    ("lc02h", "2.4.4"): [
        (b"PAIR650", 1, "sleep", (10,), CommandError("", 4)), (b"PAIR650", 2, "sleep", (10,), None),
    ],
    ("l76k", "3.2.2.1"): [
        (b"\0\0\6\0", 3, "get_port", (), dict(PORT, bits=8, parity="none", stop=1)),
        (b"\6\0\xff", 1, "set_protocols", PORT["protocols"], None),
    ],
    ("l76k", "3.2.2.2"): [
        (b"\0\0\6\1", 2, "get_messages", (), {(3, 17): 0}),
        (b"\6\1\x4e", 1, "set_message", ("gga", 1), None),
    ],
    ("l76k", "3.2.2.3"): [(b"\6\2\3\0", 1, "clear", tuple(STORED[:2]), None)],
    ("l76k", "3.2.2.4"): [
        (b"\0\0\6\4", 2, "get_interval", (), 1000),
        (b"\6\4\xf4", 1, "set_interval", (500, True), None),
    ],
    ("bc20", "3.1"): [
        (b"QGNSSC?", 2, "get_power", (), False), (b"QGNSSC=1", 1, "at", ("AT+QGNSSC=1",), []),
    ],
    ("bc20", "3.3"): [
        (b"PDTINFO", 2, "version", (), "R3.1.0Build3335"),
        (b"RESET", 1, "restart", ("warm",), None),
    ],
    ("bc20", "3.4"): [
        (b"DB?", 2, "get_debug_output", (), False), (b"DB=1", 1, "set_debug_output", (True,), None),
    ],
    ("bc20", "3.5"): [
        (b"AGPS?", 2, "get_agps", (), True), (b"AGPS=1", 1, "set_agps", (True,), None),
    ],
    ("bc20", "4.4.1.1"): [
        (b"PDTINFO", 1, "get_product", (),
         dict(PRODUCT, firmware="R3.2.0.0Build5050", serial="N/A")),
    ],
    ("bc20", "4.4.2.1"): [
        (b"CFGPRT", 1, "get_chip_port", (),
         {"address": 0, "baudrate": 115200, "inputs": 3, "outputs": 3}),
    ],
    ("bc20", "4.4.2.2"): [(b"CFGMSG,0,1*", 1, "get_sentences", (), ("gll", 1))],
    ("bc20", "4.4.2.3"): [(b"CFGNAV", 1, "get_corrections", (), ("ionosphere", "troposphere"))],
    ("bc20", "4.4.2.4"): [(b"CFGTP", 1, "get_time_pulse", (), PULSE)],
    ("bc20", "4.4.2.5"): [(b"CFGNMEA", 1, "get_nmea_version", (), 0x51)],
    ("bc20", "4.4.2.6"): [(b"CFGSYS", 1, "get_constellations", (), ("GPS", "BeiDou"))],
    ("bc20", "4.4.2.7"): [(b"AIDINFO", 1, "get_aiding", (), AIDING)],
    ("bc20", "4.4.2.8"): [(b"CFGCWOUT", 1, "get_interference_output", (), True)],
    ("bc20", "4.4.5.1"): [
        (b"ANTSTAT1", 1, "get_antenna", (), {"state": "unknown", "powered": False}),
    ],
    ("bc20", "4.4.5.2"): [(b"LSF1", 1, "get_leap_second", (), LEAP)],
}
# For each section with an output: the driver's attribute, and its values.
OUTPUTS = {
    ("lc02h", "2.3.5"): ("", {"antenna": "ok", "antenna_b": "open"}),
    ("lc02h", "2.3.6"): ("attitude", {
        "time_ms": 60_634_000, "quality": 4, "baseline_mm": 860, "pitch_udeg": 1_124_780,
        "roll_udeg": 1_254_125, "heading_udeg": 50_968_541, "pitch_err_udeg": 254_125,
        "roll_err_udeg": 125_485, "heading_err_udeg": 12_547, "sats_used": 21}),
    ("lc02h", "2.4.2"): ("", {"aiding_requests": {("orbits", "GPS"): (2044, 369413)}}),
    ("bc20", "4.4.4.1"): ("navpos", {
        "week_ms": 282_201_000, "systems": 5, "quality": 3, "x_mm": -2_160_481_168,
        "y_mm": 4_383_619_182, "z_mm": 4_084_735_203, "lat_e9": 40_078_998_000,
        "lon_e9": 116_236_534_000, "height_um": 52_843_847}),
    ("bc20", "4.4.4.2"): ("navvel", {
        "week_ms": 282_201_000, "systems": 5, "quality": 3, "x_mm_s": 0, "y_mm_s": 0, "z_mm_s": 0,
        "drift_mm_s": 31_785}),
    ("bc20", "4.4.4.3"): ("navtime", {
        "gps_week": 1848, "gps_ns": 282_201_000_291_049, "gps_quality": 3, "glonass_year": 0,
        "glonass_day": 0, "glonass_ns": 0, "glonass_quality": 0, "beidou_week": 492,
        "beidou_ns": 282_187_000_291_134, "beidou_quality": 3, "beidou_offset_ns": 85,
        "glonass_offset_ns": 0}),
    ("bc20", "4.4.4.4"): ("navacc", {
        "time_ms": 31_926_000, "status": "A", "position_mm": 2480, "speed_mm_s": 70,
        "course_mdeg": 1250}),
    ("bc20", "4.4.5.3"): ("cwout", {"level": 1, "strength": 0}),
}
# fmt: on


@SCENARIOS.add(*REPLIES)
async def decoded(rig, module, section):
    gps, _ = await rig.start(module.upper(), baudrate=115200)
    rows = examples(module, section, "rx")
    for part, count, name, args, expected in REPLIES[module, section]:
        reply, rows = b"".join(rows[:count]), rows[count:]
        answer_with(rig, part, b"OK\r\n+QGNSSCMD: " + reply if section[0] == "4" else reply)
        verb = getattr(gps, name)
        if isinstance(expected, CommandError):
            same((await raises(CommandError, verb, *args)).code, expected.code)
            continue
        result = await (verb(**args) if isinstance(args, dict) else verb(*args))
        if name == "get_sentences" and isinstance(expected, tuple):
            result = expected[0], result[expected[0]]
        same((result, rig.uart.count(part) > 0), (expected, True))
    same(rows, [])


@SCENARIOS.add(*OUTPUTS)
async def output(rig, module, section):
    rig.open(module.upper())
    name, values = OUTPUTS[module, section]
    owner = getattr(rig.driver, name) if name else rig.driver
    rig.driver.feed(b"".join(examples(module, section, "rx")))
    same({key: getattr(owner, key) for key in values}, values)


@SCENARIOS.add()
async def the_read_of_section_3_2(rig):
    gps, _ = await rig.start("BC20")
    rows = [row[4] for row in ROWS if row[:3] == ["bc20", "3.2", "rx"]]
    for item, lines, time_ms in (None, rows[:-2], 11_278_000), ("rmc", rows[-2:], 11_463_000):
        answer_with(rig, b"AT+QGNSSRD", "\r\n".join(lines + [""]).encode())
        same(await gps.read(item), [line.replace("+QGNSSRD: ", "") for line in lines[:-1]])
        same((rig.driver.fix.valid, rig.driver.fix.time_ms), (True, time_ms))


@SCENARIOS.add()
async def the_rest(rig):
    assert pair.has_started(fields(examples("lc02h", "2.4.3", "rx")[0]))
    second = casic_extra.ports([examples("l76k", "3.2.2.1", "rx")[0][6:-4]])[1]
    same((second["baudrate"], second["protocols"]), (115200, ("binary_in", "text_in")))
    same(unicore.interval(fields(examples("bc20", "4.4.2.3", "rx")[0])[1:]), 1000)
    texts = []
    rig.open("L76K")
    rig.driver.on_text = texts.append
    for row in ROWS:
        if row[:2] == ["l76k", "2.2.7"]:
            rig.driver.feed(row[4].encode())
    same((texts, rig.driver.antenna), (["MA=CASIC", "ANTENNA OPEN"], "open"))


@SCENARIOS.add()
async def no_section_is_left_out(rig):
    same(set(COMMANDS) | set(("bc20", section) for section in CARRIED), sections("tx"))
    same(set(REPLIES) | set(OUTPUTS) | {("bc20", "3.2"), ("lc02h", "2.4.3")}, sections("rx"))
