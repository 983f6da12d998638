import sys
from concurrent.futures import ThreadPoolExecutor

from helpers import solved


def test_saving_from_two_threads_leaves_the_streams_alone():
    before = sys.stderr
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda k: solved("B-10").save(f"{k % 2}", "vtu,vtk,csv"), range(12)))
    assert sys.stderr is before
