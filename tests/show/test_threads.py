"""Two threads that show a result at the same time get what each would get alone, and leave no setting changed."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import matplotlib
from threadpoolctl import threadpool_info, threadpool_limits

from crankscf import analyse
from crankscf.stage5_show.charts import own_style
from crankscf.stage5_show.page import report_html
from crankscf.stage5_show.pictures import painting
from crankscf.stage5_show.words import Words

PATIENCE = 1.0
"""Seconds for which one thread waits for a step of the other, which a lock may rightly hold back."""


def first_in_first_out(work):
    """Runs ``work(pause)`` twice. Unless it is locked, the second starts in the first's pause and outlasts it."""
    first_paused, second_paused, first_done = (threading.Event() for _ in range(3))

    def first():
        work(lambda: (first_paused.set(), second_paused.wait(PATIENCE)))
        first_done.set()

    def second():
        assert first_paused.wait(60)
        work(lambda: (second_paused.set(), first_done.wait(60)))

    with ThreadPoolExecutor(2) as pool:
        for future in [pool.submit(first), pool.submit(second)]:
            future.result()


def blas_threads():
    """By library, since their order is that of a set."""
    return {library["filepath"]: library["num_threads"] for library in threadpool_info()}


def test_a_chart_keeps_its_style_when_another_ends_and_the_users_style_comes_back():
    widths = []

    def draw(pause):
        with own_style():
            pause()
            widths.append(matplotlib.rcParams["axes.linewidth"])

    with matplotlib.rc_context({"axes.linewidth": 7}):
        first_in_first_out(draw)
        assert matplotlib.rcParams["axes.linewidth"] == 7
    assert widths == [matplotlib.rcParamsDefault["axes.linewidth"]] * 2


def test_reports_with_pictures_give_blas_its_threads_back(solved):
    fillets = replace(solved.accuracy.fe, factors=solved.accuracy.fe.factors[:1])
    small = replace(solved, accuracy=replace(solved.accuracy, fe=fillets), fields={"fillets": solved.fields["fillets"]})

    def write(pause):
        with painting(small, Words("en")):
            pause()

    with threadpool_limits(2, "blas"):
        before = blas_threads()
        first_in_first_out(write)
        assert blas_threads() == before and 2 in before.values()


def test_reports_and_tables_come_out_the_same_side_by_side(inline, vee):
    tasks = [(analyse(inline, "formula"), "en"), (analyse(vee, "formula"), "ja")]

    def shown(task):
        return report_html(*task), str(task[0])

    with matplotlib.rc_context({"axes.linewidth": 7}), ThreadPoolExecutor(2) as pool:
        assert list(pool.map(shown, tasks)) == list(map(shown, tasks))
