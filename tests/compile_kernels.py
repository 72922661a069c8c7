"""Fill the cache of kernels, so that tests which run side by side do not each compile them."""

from crewsched.results.observer import Observer
from crewsched.search.algorithms import compile_once

if __name__ == "__main__":
    for algorithm in ("hybrid", "thesis"):
        compile_once(algorithm, Observer())
