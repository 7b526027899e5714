"""The fuzzer's corpus passes in checked form, and gives the same results as machine code."""

import ast
import os
import subprocess
import sys

import pytest
from fuzz import TARGETS, corpus
from fuzz.targets import _frames, replies
from rig import LIBRARY, ROOT

TOOLS = ROOT / "tools"


def fuzz(*arguments):
    path = os.pathsep.join(map(str, (TOOLS, LIBRARY)))
    command = [sys.executable, "-m", "fuzz", *arguments]
    return subprocess.run(
        command, env={**os.environ, "PYTHONPATH": path}, capture_output=True, text=True
    )


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.slow
def test_the_corpus_passes_in_checked_form(target):
    result = fuzz(target, "--replay")
    assert result.returncode == 0, result.stderr
    assert int(result.stdout.split()[1]) > 5


@pytest.mark.parametrize("target", TARGETS)
def test_micropython_gives_what_cpython_gives(micropython, target):
    script = f"from fuzz import corpus\nfor each in corpus.replay({target!r}): print(each)"
    lines = micropython(script, path=[TOOLS]).splitlines()
    for data, line, expected in zip(corpus.load(target), lines, corpus.replay(target), strict=True):
        assert ast.literal_eval(line) == expected, data


def test_the_corpus_has_a_reply_that_completes_each_verb():
    completed = {
        replies.VERBS[data[0] % len(replies.VERBS)]
        for data, (result, *_) in zip(corpus.load("replies"), corpus.replay("replies"))
        if not (isinstance(result, list) and result[:1] in (["Timeout"], ["CommandError"]))
    }
    assert completed == set(replies.VERBS)


def test_sealing_gives_the_manuals_checksums():
    sealed = _frames.seal(b"$PQTMSAVEPAR\r\n\xba\x05\x01\x06")
    assert sealed == b"$PQTMSAVEPAR*5A\r\n" + bytes.fromhex("bace0400050106000000 0a000501")


def test_an_unknown_target_is_explained():
    assert "the targets are framer" in fuzz("farmer").stderr
