import numba

from crewsched.kernel.jit import cache_folder


def test_kernels_with_bounds_checks_have_a_cache_of_their_own(monkeypatch):
    def folder(is_checked):
        monkeypatch.setattr(numba.config, "BOUNDSCHECK", is_checked)
        return cache_folder.__wrapped__("crewsched.kernel.evaluator.evaluate")

    assert folder(None) == folder(0) != folder(1)
