"""Times a subject on a file, and weighs the garbage that it makes."""

import gc
import time

from . import subjects


def measure(subject_name: str, warm_up: str, timed: str, batch_size: int) -> dict:
    """The garbage of one batch must fit in the heap: collections are kept out of the time."""
    subject = getattr(subjects, subject_name)()
    with open(warm_up, "rb") as file:
        subject.load(file.read())
    subject.run()
    elapsed_us = garbage = 0
    with open(timed, "rb") as file:
        while batch := file.read(batch_size):
            if isinstance(subject, subjects.LineReader):
                batch += file.readline()
            subject.load(batch)
            gc.collect()
            gc.disable()
            allocated = gc.mem_alloc()
            start = time.ticks_us()
            subject.run()
            elapsed_us += time.ticks_diff(time.ticks_us(), start)
            garbage += gc.mem_alloc() - allocated
            gc.enable()
    return {"us": elapsed_us, "garbage": garbage, "latitude": subject.latitude()}
