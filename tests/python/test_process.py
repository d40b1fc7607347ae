"""What calls do to their process: signals, the GIL, callbacks, memory and fork."""

import pytest
from conftest import python

# Each would go on for hours, or until the memory ends.
ENDLESS = {
    "one thread": "powerset.determinize(hard, threads=1)",
    "two threads": "powerset.determinize(hard, threads=2, variant='concurrent')",
    "a race": "powerset.minimize(hard, threads=2)",
    "a thread apart": "powerset.determinize(hard, variant='textbook')",
    "an operator": "~hard",
    "a source": "powerset.load('regex:~([ab]*a[ab]{40})', syntax='extended')",
    "a generator": "hard.accepts(itertools.cycle('a'))",
}


@pytest.mark.parametrize("call", ENDLESS.values(), ids=ENDLESS)
def test_ctrl_c_ends_a_call_and_leaves_the_module_usable(call):
    output = python(f"""
        import itertools, os, signal, subprocess
        hard = powerset.load("blowup:n=40")
        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            subprocess.Popen(f"sleep 0.3; kill -INT {{os.getpid()}}", shell=True)
            {call}
        except KeyboardInterrupt:
            print(powerset.determinize(powerset.load("blowup:n=3")).num_states)
        """)
    assert output == "8\n"


@pytest.mark.parametrize("accessor", ["symbols", "to_nfa().edges(0)", "class_of('a')", "table()"])
def test_ctrl_c_ends_a_listing_of_minterms_before_it_is_large(accessor):
    # Listing it whole would take gigabytes.
    output = python(f"""
        import os, signal, subprocess
        def ever(formula):
            edges = [(0, "true", 0), (0, formula, 1), (1, "true", 1)]
            return powerset.Nfa.from_edges(edges, 0, 1, variables=())
        wide = ever("true")
        for index in range(16):
            wide = powerset.minimize(wide & ever(f"a{{index}}"))
        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            subprocess.Popen(f"sleep 0.05; kill -INT {{os.getpid()}}", shell=True)
            wide.{accessor}
        except KeyboardInterrupt:
            print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
        """)
    assert int(output) < 600_000


def test_repeated_calls_reuse_their_memory():
    output = python("""
        import resource
        nfa, faults = powerset.load("blowup:n=14"), []
        for _ in range(20):
            powerset.determinize(nfa, threads=1)
            faults.append(resource.getrusage(resource.RUSAGE_SELF).ru_minflt)
        print(faults[-1] - faults[9])
        """)
    assert int(output) < 100


def test_other_threads_run_during_a_call():
    output = python("""
        import sys, threading
        sys.setswitchinterval(1000)
        hard, is_calling, saw_call = powerset.load("blowup:n=40"), False, False
        def look():
            global saw_call
            while not threading.Event().wait(0.001):
                saw_call |= is_calling
        threading.Thread(target=look, daemon=True).start()
        is_calling = True
        try:
            powerset.determinize(hard, timeout=0.3)
        except powerset.TimeLimitError:
            print(saw_call)
        """)
    assert output == "True\n"


@pytest.mark.parametrize("function", ["determinize", "minimize"])
def test_a_callback_sees_progress_may_call_back_and_can_cancel(function):
    output = python(f"""
        def cancel(progress):
            inner = powerset.minimize(powerset.load("blowup:n=3"), threads=2)
            if progress.states > 0:
                raise LookupError(inner.num_states, progress.seconds > 0)
        try:
            powerset.{function}(powerset.load("blowup:n=40"), threads=2, progress=cancel)
        except LookupError as error:
            print(*error.args)
        """)
    assert output == "8 True\n"


def test_a_forked_child_has_threads_of_its_own():
    output = python("""
        import multiprocessing, os
        def work(nfa):
            dfa = powerset.determinize(nfa, threads=2, variant="sharded")
            return dfa, len(os.listdir("/proc/self/task"))
        nfa = powerset.load("blowup:n=16")
        expected, threads = work(nfa)
        assert threads > 1
        with multiprocessing.get_context("fork").Pool(2) as pool:
            for dfa, threads in [*pool.map(work, [nfa] * 4), work(nfa)]:
                assert dfa.fingerprint == expected.fingerprint and threads > 1
        print("done")
        """)
    assert output == "done\n"


def test_a_fork_during_calls_of_other_threads_is_no_hang():
    output = python(r"""
        import os, threading
        def work():
            powerset.loads("@NFA-bits\n%Initial q\n%Final q\nq a1&!a2 q\nq a2|a3 q\n")
            nfa = powerset.load("blowup:n=12")
            return powerset.determinize(nfa, threads=2, variant="sharded").num_states
        def keep_working():
            while True:
                work()
        threading.Thread(target=keep_working, daemon=True).start()
        for _ in range(40):
            if (child := os.fork()) == 0:
                os._exit(work() != 4096)
            assert os.waitpid(child, 0)[1] == 0
        print("done")
        """)
    assert output == "done\n"


@pytest.mark.parametrize("progress", ["None", "lambda progress: None"])
def test_python_can_exit_during_a_call_of_a_daemon_thread(progress):
    output = python(f"""
        import threading, time
        hard = powerset.load("blowup:n=40")
        def work():
            powerset.minimize(hard, threads=2, progress={progress})
        threading.Thread(target=work, daemon=True).start()
        time.sleep(0.3)
        print("done")
        """)
    assert output == "done\n"


def test_the_threads_follow_the_affinity_mask_of_the_moment():
    output = python("""
        import os
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
        powerset.determinize(powerset.load("blowup:n=18"), variant="sharded")
        print(len(os.listdir("/proc/self/task")))
        """)
    assert output == "1\n"


HUNGRY = [
    *(f"{name}(large" for name in ("reverse", "trim", "star", "complete", "reduce", "empty")),
    "concat(large, large",
    "union(large, large",
    "dumps(large",
    "remove_epsilon(chain",
    "save(chain, 'a.ba'",
]


@pytest.mark.parametrize("call", HUNGRY)
def test_a_call_keeps_the_memory_limit_without_a_watchdog(call):
    output = python(f"""
        large = powerset.load("random-dfa:states=1200000")
        chain = powerset.compile("(a?){{8000}}")
        try:
            powerset.{call}, max_memory=90 << 20)
        except powerset.LimitError:
            print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
        """)
    assert int(output) < 1.1 * 90 * 1024
