"""`python faulty.py MOMENT FAULT ARGUMENT...` runs gramprove, which meets FAULT at MOMENT.

The process brings the fault on itself, so no test has to guess when the moment has come. It must
lead a process group of its own.
"""

import os
import resource
import signal
import subprocess
import sys
import threading
from itertools import combinations, count

PARENT = os.getpid()


def recurse():
    recurse()


def run_another():
    another = subprocess.run([sys.executable, "-m", "gramprove", *sys.argv[1:]])
    print(f"the other run ended with {another.returncode}", flush=True)


FAULTS = {
    "ctrl-c": lambda: os.killpg(PARENT, signal.SIGINT),
    "hang-up": lambda: os.killpg(PARENT, signal.SIGHUP),
    "terminate-group": lambda: os.killpg(PARENT, signal.SIGTERM),
    "terminate-parent": lambda: os.kill(PARENT, signal.SIGTERM),
    "kill-parent": lambda: os.kill(PARENT, signal.SIGKILL),
    "kill-self": lambda: os.kill(os.getpid(), signal.SIGKILL),
    "no-memory": lambda: bytearray(2**60),
    "recursion": recurse,
    "another-run": run_another,
}


def once(fault):
    """In one process only: the first to take the byte."""
    ticket, sink = os.pipe()
    os.write(sink, b"!")
    os.close(sink)
    return lambda: os.read(ticket, 1) and (fault(), True)


def importing(fault):
    sys.addaudithook(lambda event, about: event == "import" and about[0] == "click" and fault())


def defining_a_class(fault):
    """Python 3.11 turns an interruption here into a RuntimeError."""
    field = type("Field", (), {"__set_name__": lambda *_: fault()})
    importing(lambda: type("Class", (), {"field": field()}))


def solving(fault):
    """The solver gets a problem that it cannot finish. Only its C code lets the thread run."""
    from pysat.solvers import Minisat22

    solve = Minisat22.solve_limited

    def solve_for_ever(solver, *arguments, **options):
        Minisat22.solve_limited, entered = solve, threading.Event()
        hard = Minisat22()
        pigeons = [range(1 + 20 * n, 21 + 20 * n) for n in range(21)]
        hard.append_formula(map(list, pigeons))
        for hole in zip(*pigeons, strict=True):
            hard.append_formula([-a, -b] for a, b in combinations(hole, 2))
        threading.Thread(target=lambda: (entered.wait(), fault(), hard.interrupt())).start()
        sys.setswitchinterval(1000)
        entered.set()
        solve(hard, *arguments, **options)

    Minisat22.solve_limited = solve_for_ever


def freeing_a_solver(fault):
    from pysat.solvers import Minisat22

    Minisat22.__del__ = lambda _: fault()


def after_five_verdicts(fault):
    from gramprove.cg.prove.strategy.one_rule import Prover

    decide, calls = Prover.decide, count()
    Prover.decide = lambda *arguments: (next(calls) == 5 and fault(), decide(*arguments))[1]


def forking(fault):
    os.register_at_fork(after_in_child=fault)


def working(fault):
    """The worker stays busy for ever, unless the fault is an exception."""
    from gramprove.workers import _pool

    loads = _pool.pickle.loads

    def start_task(data):
        if os.getpid() != PARENT and fault():
            threading.Event().wait()
        return loads(data)

    _pool.pickle.loads = start_task


def answering(fault):
    """Half of a worker's answer is sent."""
    from multiprocessing.connection import Connection

    send = Connection._send

    def send_in_halves(connection, data):
        send(connection, data[: len(data) // 2])
        if os.getpid() != PARENT and fault():
            threading.Event().wait()
        send(connection, data[len(data) // 2 :])

    Connection._send = send_in_halves


def writing(fault):
    """A file has its first 16 bytes."""
    signal.signal(signal.SIGXFSZ, lambda *_: fault())
    resource.setrlimit(resource.RLIMIT_FSIZE, (16, 16))


def renaming(fault):
    sys.addaudithook(lambda event, _: event == "os.rename" and fault())


def reading(fault):
    sys.addaudithook(
        lambda event, about: event == "open" and str(about[0]).endswith(".rlx") and fault()
    )


if __name__ == "__main__":
    assert os.getpgrp() == PARENT
    # A shell's background jobs and nohup ignore these.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
    moment, fault = sys.argv.pop(1), sys.argv.pop(1)
    globals()[moment](once(FAULTS[fault]))
    from gramprove.cli import main

    main()
