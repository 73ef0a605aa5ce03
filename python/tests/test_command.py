"""The wheel's `pacfec` command beside the compiled program."""

import os
import resource
import signal
import subprocess
import sys
from pathlib import Path
from subprocess import PIPE

import pytest
from support import TOOL

import pacfec

SCRIPT = Path(pacfec.__file__).parents[1] / "bin/pacfec"
both = pytest.mark.parametrize("program", [TOOL, SCRIPT], ids=["compiled", "wheel"])


def outcome(program, arguments):
    done = subprocess.run(
        [program, *arguments], input=b"1001\n", capture_output=True, check=False
    )
    return done.returncode, done.stdout, done.stderr


def encoder(program, **options):
    """A running command that has answered one line and waits for the next."""
    command = [program, "encode", "17:1"]
    process = subprocess.Popen(command, stdin=PIPE, stdout=PIPE, bufsize=0, **options)
    process.stdin.write(b"0001\n")
    assert process.stdout.readline() == b"11111111\n"
    return process


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["--version"], 0),
        (["decode", "--help"], 0),
        (["encode", "17:1"], 0),
        (["emit", "link-128-64", "--lang", "c"], 0),
        ([], 2),
        (["encode", "--no-such-option"], 2),
        (["encode", "rm-128-64"], 2),
        ([b"encode", b"not-\xff-utf8.toml"], 2),
        (["emit", "rm-128-64", "--check", __file__], 1),
    ],
)
def test_the_same_output_and_exit_status(arguments, status):
    expected = outcome(TOOL, arguments)
    assert expected[0] == status
    assert outcome(SCRIPT, arguments) == expected


@both
def test_ctrl_c_ends_a_command_that_waits_for_input(program):
    with encoder(program, stderr=PIPE) as process:
        process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (-signal.SIGINT, b"")


@both
def test_an_ignored_ctrl_c_stays_ignored(program):
    def ignore():
        signal.signal(signal.SIGINT, signal.SIG_IGN)

    with encoder(program, preexec_fn=ignore) as process:
        process.send_signal(signal.SIGINT)
        assert process.communicate(b"0000\n")[0] == b"00000000\n"
        assert process.returncode == 0


def test_ctrl_c_keeps_what_a_simulation_has():
    def interrupted(program):
        # The first point ends at once, and the second never would.
        options = (
            "simulate rm-128-64 --ebn0 0,20 --frames 1e15 --errors 1 --threads 1 --json"
        )
        command = [program, *options.split()]
        with subprocess.Popen(command, stdout=PIPE, stderr=PIPE) as process:
            assert b'"frames"' in process.stdout.readline()
            process.send_signal(signal.SIGINT)
            return process.wait(60), b"Traceback" in process.stderr.read()

    status, _ = interrupted(TOOL)
    assert status >= 0 and interrupted(SCRIPT) == (status, False)


@both
def test_a_closed_pipe_is_no_error(program):
    with encoder(program, stderr=PIPE) as process:
        process.stdout.close()
        process.stdin.write(b"0001\n")
        process.stdin.close()
        assert (process.wait(60), process.stderr.read()) == (0, b"")


@both
def test_a_limit_on_file_size_is_a_signal(program, tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10))

    with open(tmp_path / "codes", "wb") as file:
        status = subprocess.call([program, "codes"], stdout=file, preexec_fn=limit)
    assert status == -signal.SIGXFSZ


@both
def test_closed_streams_are_empty_ones(program):
    def close():
        os.closerange(0, 3)

    assert subprocess.call([program, "codes"], preexec_fn=close) == 0


def test_the_command_needs_no_numpy():
    script = "import sys; sys.modules['numpy'] = None; import runpy; runpy.run_module('pacfec', run_name='__main__')"
    assert outcome(sys.executable, ["-c", script, "codes"]) == outcome(TOOL, ["codes"])
