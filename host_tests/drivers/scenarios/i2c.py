"""Scenarios of the three families on a simulated I2C bus."""

import gnss
import gnss_sim
from driver_rig import Blocking, Clock, Scenarios, raises, same
from families import ON_I2C
from gnss import Timeout

SCENARIOS = Scenarios()
NOON_MS = 12 * 3_600_000  # when a simulator starts


def attach(rig, family, **options):
    rig.clock = Clock(2**30 - 4000)
    options.setdefault("rxbuf", 4096)
    rig.sim = getattr(gnss_sim, "Sim" + family)(rig.clock, cold_start_ms=0, **options)
    rig.bus = gnss_sim.SimI2C(rig.sim)


async def start(rig, family, **options):
    attach(rig, family, **options)
    rig.times = []
    rig.driver = getattr(gnss, family)(rig.bus, rig._on_fix, clock=rig.clock)
    gps = (gnss.AsyncReceiver if rig.front == "async" else Blocking)(rig.driver)
    await gps.wait_fix(10_000)
    return gps, rig.sim


def damage(rig):
    stats = rig.driver.stats
    return stats.bad_checksums, stats.malformed, rig.driver.uart.errors


def steps(times):
    return {times[index + 1] - times[index] for index in range(len(times) - 1)}


@SCENARIOS.add(*[(f, rate) for f in ON_I2C for rate in (19200, 115200)])
async def every_epoch_comes_whole(rig, family, pace):
    await start(rig, family, baudrate=pace)
    rig.poll_for(8000)
    same((steps(rig.times), len(rig.times) >= 8, damage(rig)), ({1000}, True, (0, 0, 0)))
    assert abs(rig.driver.fix.lat_e7 - rig.sim.position()[0]) < 2000


@SCENARIOS.add(*ON_I2C)
async def slow_polls_do_not_end_an_epoch_early(rig, family):
    gps, _ = await start(rig, family, baudrate=115200)
    await gps.set_sentences(others=0, rmc=1, gga=1, gsa=1)
    rig.poll_for(1500)
    seen = []
    fresh = getattr(gnss, family)(rig.bus, clock=rig.clock)  # it has yet to learn an epoch's end
    while len(seen) < 5:
        if fresh.poll():
            seen.append(bool(fresh.fix.date and fresh.fix.alt_mm and fresh.fix.pdop_e3))
        rig.clock.sleep_ms(60)
        assert rig.clock.now_ms < 30_000
    same(seen[1:], [True] * 4)


@SCENARIOS.add(*ON_I2C)
async def commands_are_acknowledged_and_restored(rig, family):
    gps, sim = await start(rig, family)
    assert await gps.version()
    await gps.set_sentences(gsv=0, gll=0)
    await gps.set_interval(500)
    await gps.set_motion("balloon")
    await gps.assist(1_768_478_400, (318_200_000, 1_171_100_000))
    same(damage(rig)[:2], (0, 0))
    await gps.restart()
    wanted = {"interval_ms": 500, "GSV": 0}
    rig.holds(wanted)
    await raises(gnss.Unsupported, gps.set_baudrate, 115200)
    sim.reboot()
    rig.poll_for(9000)
    rig.holds(wanted)


@SCENARIOS.add()
async def a_mediateks_standby_has_no_end_and_wake_says_so(rig):
    gps, sim = await start(rig, "MediaTek")
    await gps.sleep()
    error = await raises(Timeout, gps.wake)
    assert "I2C cannot end a standby" in str(error) and not sim.awake


@SCENARIOS.add("UBlox", "Airoha")
async def sleeps_and_wakes(rig, family):
    gps, sim = await start(rig, family)
    await gps.sleep(20)
    rig.poll_for(5000)
    same(sim.awake, False)
    rig.poll_for(20_000)
    await gps.wait_fix(10_000)


@SCENARIOS.add(("UBlox", 40), ("MediaTek", 40), ("Airoha", 20))
async def the_documented_polling_keeps_up(rig, family, every_ms):
    await start(rig, family, baudrate=115200, epoch_bytes=1000, rxbuf=1500)
    for _ in range(15_000 // every_ms):
        rig.driver.poll()
        rig.clock.sleep_ms(every_ms)
    same((steps(rig.times), len(rig.times) >= 15, damage(rig)), ({1000}, True, (0, 0, 0)))


@SCENARIOS.add(*ON_I2C)
async def update_once_in_a_while_has_the_newest_fix(rig, family):
    await start(rig, family, baudrate=115200)
    for _ in range(4):
        rig.clock.sleep_ms(2500 - rig.clock.now_ms % 1000)
        began = rig.clock.now_ms
        assert rig.driver.update()
        assert rig.driver.fix.time_ms - NOON_MS >= began - 500
        assert rig.clock.now_ms - began < 900


@SCENARIOS.add(*ON_I2C)
async def wait_fix_passes_over_what_the_module_kept(rig, family):
    gps, _ = await start(rig, family)
    rig.clock.sleep_ms(60_000)
    began = rig.clock.now_ms
    assert (await gps.wait_fix(10_000)).time_ms - NOON_MS > began - 1000


@SCENARIOS.add(*ON_I2C)
async def an_unplugged_module_is_counted_and_survived(rig, family):
    gps, sim = await start(rig, family)
    sim.connected = False
    await raises(gnss.Timeout, gps.version)
    assert "SDA" in str(await raises(gnss.Timeout, gps.wait_fix, 2000))
    rig.driver.update()
    assert rig.driver.uart.errors > 0
    sim.connected = True
    await gps.wait_fix(5000)
    assert await gps.version()


@SCENARIOS.add(*[(f, lenient) for f in ON_I2C for lenient in (0, 1)])
async def a_broken_read_joins_no_halves(rig, family, lenient):
    """What is lost has no effect on the checksum, so only the stream can know."""
    gps, sim = await start(rig, family, baudrate=115200)
    await gps.set_sentences(others=0)
    rig.poll_for(1510)
    frames = []
    rig.driver = getattr(gnss, family)(
        rig.bus, clock=rig.clock, on_frame=frames.append, lenient=bool(lenient)
    )
    for broken in 0, 1:
        for part in b"$PXYZ,1", b"22222222", b"3*25\r\n$PXYZ,31*25\r\n":
            sim.inject(part)
            rig.clock.sleep_ms(10)
            rig.bus.break_reads(broken and part[0] == 50)
            rig.poll_for(600)
    same([frame[6:].split(b"*")[0] for frame in frames], [b"1222222223", b"31", b"31"])


@SCENARIOS.add()
async def filler_bytes_inside_a_ubx_packet_are_data(rig):
    _, sim = await start(rig, "UBlox", baudrate=115200)
    body = b"\x01\x22\x96\x00" + b"\xff" * 150
    total = sum(body), sum(byte * (len(body) - at) for at, byte in enumerate(body))
    packet = b"\xb5\x62" + body + bytes(part & 255 for part in total)
    frames = []
    rig.driver.on_frame = frames.append
    sim.inject(b"\xff" + packet + b"$PXYZ,\xff31*25\r\xff\n")
    rig.poll_for(500)
    same((frames[0], frames[1][:11]), (packet, b"$PXYZ,31*25"))


@SCENARIOS.add()
async def one_byte_is_not_taken_for_a_register(rig):
    await start(rig, "UBlox")
    heard = []
    rig.sim._hear = heard.append
    same((rig.driver.uart.write(b"$"), heard), (1, [b"$\xff"]))


@SCENARIOS.add(*[(request, how) for request in (0x51, 0x53) for how in ("driver", "detect")])
async def an_airoha_left_waiting_by_an_earlier_program(rig, request, how):
    attach(rig, "Airoha")
    rig.bus.writeto(0x50, bytes((0, 0x20 if request == 0x51 else 0x10, request, 0xAA, 9, 0, 0, 0)))
    gps = (gnss.detect if how == "detect" else gnss.Airoha)(rig.bus, clock=rig.clock)
    gps.wait_fix(5000)


class Shared:
    """A bus with other devices too, which read as 0xFF. `written` has what was sent to them."""

    def __init__(self, bus, others, moved=None):
        self.bus, self.others, self.moved, self.written = bus, others, moved or {}, set()

    def readfrom_into(self, address, buffer):
        if address in self.others:
            buffer[:] = b"\xff" * len(buffer)
        else:
            self.bus.readfrom_into(self.moved.get(address, address), buffer)

    def readfrom_mem_into(self, address, register, buffer):
        if address in self.others:
            self.writeto(address, bytes((register,)))
            self.readfrom_into(address, buffer)
        else:
            self.bus.readfrom_mem_into(self.moved.get(address, address), register, buffer)

    def writeto(self, address, data):
        if address not in self.others:
            return self.bus.writeto(self.moved.get(address, address), data)
        if data:
            self.written.add((address, bytes(data)))
        return len(data)


async def _detect(rig, bus, **options):
    return gnss.detect(bus, clock=rig.clock, **options)


@SCENARIOS.add(*ON_I2C)
async def detect_finds_the_module_among_other_devices(rig, family):
    attach(rig, family)
    others = {"UBlox": (0x10, 0x50), "MediaTek": (0x42, 0x50), "Airoha": (0x10, 0x42)}[family]
    bus, before = Shared(rig.bus, others), rig.sim.settings
    gps = await _detect(rig, bus)
    same((type(gps).__name__, rig.sim.commands, rig.sim.settings), (family, [], before))
    same(bus.written - {(0x42, b"\xfd")}, set())  # which only selects a register
    gps.wait_fix(5000)
    same(gps.uart.errors, 0)


@SCENARIOS.add((0x50, "memory chip"), (0x54, "no module"), (0x58, "no module"), (0x10, "0x10"))
async def detect_writes_nothing_to_a_stranger(rig, address, reason):
    rig.clock = Clock()
    bus = Shared(gnss_sim.SimI2C(), (address,))
    assert reason in str(await raises(gnss.Timeout, _detect, rig, bus))
    same(bus.written, set())


@SCENARIOS.add()
async def another_address(rig):
    attach(rig, "UBlox")
    bus = Shared(rig.bus, (0x42,), {0x43: 0x42})
    (await _detect(rig, bus, address=0x43)).wait_fix(5000)
    same(bus.written, set())
    for address in 0x84, "0x42", 0:
        await raises(ValueError, _detect, rig, bus, address=address)
    await raises(ValueError, _detect, rig, rig.sim, address=0x42)
