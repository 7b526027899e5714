"""The guide is enough to add a family: a PMTK driver against a mock of its own."""

import asyncio

import pytest
from gnss import AsyncReceiver, CommandError, Error, Unsupported
from newcomer_driver import PMTK


def sentence(body):
    checksum = 0
    for byte in body.encode():
        checksum ^= byte
    return b"$%s*%02X\r\n" % (body.encode(), checksum)


class Clock:
    now = 0

    def ticks_ms(self):
        return self.now

    def ticks_diff(self, a, b):
        return a - b

    def ticks_add(self, a, b):
        return a + b

    def sleep_ms(self, ms):
        self.now += ms


class Module:
    """A UART with a PMTK module at its far end."""

    def __init__(self):
        self.clock = Clock()
        self.host_baudrate = self.baudrate = 9600
        self.interval = self.due = 1000
        self.standby = False
        self.is_quiet = False  # its sentences are off
        self.flag = 3
        self.replies_to_lose = 0
        self.commands = []
        self.output = bytearray()

    def __repr__(self):
        return "UART(1, baudrate=%d)" % self.host_baudrate

    def init(self, baudrate):
        self.host_baudrate = baudrate

    def any(self):
        if self.clock.now >= self.due and not (self.standby or self.is_quiet):
            self.due = self.clock.now + self.interval
            time = "10%02d%05.2f" % divmod(self.clock.now / 1000, 60)
            self.say("GPGGA,%s,4810.123,N,01122.456,E,1,08,1.0,512.3,M,47.1,M,," % time)
        return len(self.output)

    def readinto(self, buffer, count):
        count = min(count, len(self.output))
        buffer[:count] = self.output[:count]
        del self.output[:count]
        return count

    def write(self, data):
        self.standby = False
        if self.host_baudrate == self.baudrate and data.startswith(b"$"):
            body = bytes(data[1:-5]).decode()
            assert data == sentence(body)
            self.obey(body)
        return len(data)

    def obey(self, body):
        self.commands.append(body)
        name, _, value = body.partition(",")
        if name == "PMTK605":
            self.reply("PMTK705,AXN_5.1.7,0027,Mock,1.0")
        elif name == "PMTK104":
            self.baudrate = 9600
            self.restart()
        elif name == "PMTK251":
            self.baudrate = int(value)
        else:
            self.reply("PMTK001,%s,%d" % (name[4:], self.flag))
            if self.flag == 3 and name == "PMTK220":
                self.interval = int(value)
            self.standby = self.flag == 3 and name == "PMTK161"

    def reply(self, body):
        if self.replies_to_lose:
            self.replies_to_lose -= 1
        else:
            self.say(body)

    def say(self, body):
        data = sentence(body)
        self.output += data if self.host_baudrate == self.baudrate else b"\xff" * len(data)

    def restart(self):
        self.interval = 1000
        self.say("PMTK010,001")


@pytest.fixture
def module():
    return Module()


@pytest.fixture
def gps(module):
    return PMTK(module, clock=module.clock)


def run(gps, module, ms):
    for _ in range(ms // 10):
        module.clock.sleep_ms(10)
        gps.poll()


def test_version(gps):
    assert gps.version() == "AXN_5.1.7"


def test_set_interval(gps, module):
    gps.set_interval(200)
    assert module.interval == 200


@pytest.mark.parametrize("flag", [0, 1, 2])
def test_a_refusal_has_the_modules_code(gps, module, flag):
    module.flag = flag
    with pytest.raises(CommandError) as refusal:
        gps.set_interval(200)
    assert refusal.value.code == flag


def test_a_lost_reply_is_retried(gps, module):
    gps.version()
    module.replies_to_lose = 1
    gps.set_interval(500)
    assert module.commands.count("PMTK220,500") == 2


def test_the_interval_is_made_again_after_a_restart(gps, module):
    gps.set_interval(200)
    module.restart()
    run(gps, module, 2000)
    assert module.interval == 200


def test_sleep_and_wake(gps, module):
    gps.set_interval(200)
    gps.sleep()
    run(gps, module, 5000)
    assert module.standby
    gps.wake()
    assert not module.standby
    assert gps.wait_fix(3000).valid


def test_wake_with_the_sentences_off(gps, module):
    module.is_quiet = True
    gps.set_interval(200)
    gps.sleep()
    gps.wake()
    assert not (module.standby or gps.asleep)


def test_wake_after_a_sleep_that_reset_the_baud_rate(gps, module):
    gps.set_baudrate(115200)
    gps.sleep()
    module.baudrate = 9600
    gps.wake()
    assert module.baudrate == module.host_baudrate == 115200
    assert gps.wait_fix(3000).valid


def test_a_factory_start_forgets_the_settings_and_the_baud_rate(gps, module):
    gps.set_baudrate(115200)
    gps.set_interval(200)
    gps.restart("factory")
    assert gps.wait_fix(30_000).valid
    run(gps, module, 5000)
    assert (module.interval, module.baudrate, module.host_baudrate) == (1000, 9600, 9600)


def test_a_notice_that_cannot_be_read_is_counted(gps, module):
    module.say("PMTKLOG,x")
    module.say("PMTKLOG,7")
    run(gps, module, 100)
    assert (gps.stats.malformed, gps.logged) == (1, 7)


def test_set_baudrate(gps, module):
    gps.set_baudrate(115200)
    assert module.baudrate == module.host_baudrate == 115200
    assert gps.version() == "AXN_5.1.7"


def test_a_verb_left_out_is_unsupported(gps, module):
    with pytest.raises(Unsupported):
        gps.save()
    assert module.commands == []


def test_a_verb_through_asyncio(gps):
    async def main():
        return await AsyncReceiver(gps).version()

    assert asyncio.run(asyncio.wait_for(main(), 5)) == "AXN_5.1.7"


class Shortcuts(PMTK):
    def both(self):
        self.set_interval(200)
        return self.version()

    def bounded(self):
        return asyncio.wait_for(self.version(), 5)

    def gathered(self):
        return asyncio.gather(self.set_interval(200), self.version())

    def unreturned(self):
        self.set_interval(500)
        return "done"


def test_under_asyncio_two_verbs_in_one_method_are_refused_before_either_runs(module):
    gps = Shortcuts(module, clock=module.clock)
    with pytest.raises(Error, match="both calls two verbs"):
        AsyncReceiver(gps).both()
    assert module.commands == []
    assert (gps.both(), module.interval) == ("AXN_5.1.7", 200)


def test_under_asyncio_a_method_may_hand_its_verbs_to_asyncio(module):
    async def main():
        gps = AsyncReceiver(Shortcuts(module, clock=module.clock))
        return await gps.bounded(), await gps.gathered()

    assert asyncio.run(main()) == ("AXN_5.1.7", [None, "AXN_5.1.7"])


def test_under_asyncio_a_verb_that_is_not_returned_runs_too(module):
    async def main():
        return await AsyncReceiver(Shortcuts(module, clock=module.clock)).unreturned()

    assert (asyncio.run(asyncio.wait_for(main(), 5)), module.interval) == ("done", 500)
