"""The module as a guest in a process: errors, threads, signals and memory."""

import _thread
import contextvars
import logging
import multiprocessing
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import fzs

REPEATED = [(0, 0), (0, 0), (1, 1), (2, 0)]
ENDLESS = "fn f(x) { while x != 1 { }\n x }\nextend f (1 +/- 1)"


def python(code):
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120)
    assert run.returncode == 0, run.stderr
    return run.stdout


def test_an_error_has_its_parts():
    with pytest.raises(fzs.Error) as raised:
        fzs.Session().run("let a = 1\nprint bezir")
    assert raised.value.position == (2, 7)
    assert "bezir" in raised.value.message and "bezier" in raised.value.hints[0]


def test_a_callback_runs_here_and_raises_as_itself():
    scale = contextvars.ContextVar("scale")
    scale.set(3)
    assert fzs.extend(lambda x: scale.get() * fzs.sqrt(x), fzs.fuzzy(1, 4, 9)).right == 9

    own = LookupError("mine")

    def failing(x):
        if x > 1.5:
            raise own
        return x

    with pytest.raises(LookupError) as raised:
        fzs.extend(failing, fzs.fuzzy(0, 1, 2))
    assert raised.value is own


def test_a_function_is_kept_with_its_parameters():
    budget = fzs.sensitivity(lambda width, depth: width * depth, fzs.plus_minus(2, 1), 5)
    assert budget[0].name == "width"


def test_each_call_warns_at_its_own_line():
    for _ in range(5):
        with pytest.warns(fzs.Warning, match="merged") as seen:
            fzs.interpolate(REPEATED)
        assert seen[0].filename == __file__
    with warnings.catch_warnings(), pytest.raises(fzs.Warning):
        warnings.simplefilter("error")
        fzs.interpolate(REPEATED)


def test_notes_are_logged_and_results_printed(caplog, capsys):
    with caplog.at_level(logging.INFO, "fzs"):
        fzs.Session(digits=3).run("print centroid(bezier([(0, 0), (1, 2 / 3)]))")
    assert "is open" in caplog.text
    assert capsys.readouterr().out == "(0.5, 0.333)\n"


def spin(x):
    while True:
        pass


@pytest.mark.parametrize("work", ["while true { }", ENDLESS, "spin(1)"])
def test_ctrl_c_leaves_a_session_usable(work):
    session = fzs.Session()
    session["spin"] = spin
    session["a"] = 1
    threading.Timer(0.1, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        session.run(f"let a = 2\n{work}")
    assert session.run("a + 1") == 2


@pytest.mark.filterwarnings("ignore:no file matches")
def test_ctrl_c_spares_other_threads(tmp_path):
    waiting = "while len(files('go')) == 0 { }\n7"
    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(fzs.Session(tmp_path).run, waiting)
        threading.Timer(0.1, _thread.interrupt_main).start()
        with pytest.raises(KeyboardInterrupt):
            fzs.Session().run(ENDLESS)
        (tmp_path / "go").touch()
        assert other.result() == 7


def test_threads_take_turns_at_a_session():
    session = fzs.Session()
    session["n"] = 0
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(session.run, ["let n = n + 1"] * 40))
    assert session["n"] == 40

    session["again"] = lambda x: session["n"]
    with pytest.raises(RuntimeError):
        session.run("again(1)")


def total(count):
    return fzs.sum(fzs.bezier([(0, 0), (1, 2)]).sample(count).y)


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
def test_a_forked_child_works():
    assert total(200_001) == pytest.approx(200_001)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(total, [200_001]).get(60) == pytest.approx(200_001)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_the_host_keeps_its_signals_and_survives_a_want_of_memory():
    code = """
import resource
status = lambda name: next(l for l in open("/proc/self/status") if l.startswith(name)).split()[1]
import numpy, threading
threading.Thread(target=int).start()
before = status("SigCgt")
import fzs
curve = fzs.bezier([(0, 0), (1, fzs.type2(0, 1, 2, 3, 4))])
resource.setrlimit(resource.RLIMIT_AS, (int(status("VmSize")) * 1024 + 2**30, -1))
try:
    curve.sample(4e7)
except MemoryError:
    print(len(curve.sample(5)), before == status("SigCgt"))
"""
    assert python(code) == "5 True\n"


def test_groups_do_not_run_out():
    rows = np.zeros(1000, [("x", "f8"), ("y", "f8"), ("z", "f8"), ("run", "i8")])
    rows["x"] = np.arange(1000, 2000)
    for batch in range(70):
        rows["run"] = np.arange(1000) + 1000 * batch
        assert fzs.load_survey(rows, group="run")[-1].group == str(rows["run"][-1])


def test_the_command(tmp_path):
    command = Path(sys.executable).with_name("fzs")
    script = 'print fuzzy(1, 2, 4) |> plot "a.pdf" |> cut 0.5; 1 / 0'
    run = subprocess.run([command, "-e", script], cwd=tmp_path, capture_output=True, text=True)
    assert (run.returncode, run.stdout) == (1, "fuzzy(1.5, 2, 3)\n")
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
