import multiprocessing
import os
import time

import pytest

from gramprove.errors import GramproveError
from gramprove.workers import executor_for


def test_a_killed_worker_is_an_error_and_leaves_no_process():
    with pytest.raises(GramproveError, match="was killed"), executor_for(2) as executor:
        executor.submit(os._exit, 1).result()
    assert not multiprocessing.active_children()


def test_an_interruption_ends_the_busy_workers():
    with pytest.raises(KeyboardInterrupt), executor_for(2) as executor:
        executor.submit(time.sleep, 600)
        raise KeyboardInterrupt
    assert not multiprocessing.active_children()
