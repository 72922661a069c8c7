import numpy as np

from crewsched.islands.deltas import Channel


def test_only_what_changed_is_sent_though_all_after_it_has_moved():
    roster = np.random.default_rng(0).integers(10**6, size=500_000, dtype=np.int32)
    changed = np.insert(np.delete(roster, range(100, 130)), 300_000, [1, 2, 3])
    sender, receiver = Channel(), Channel()
    sizes = []
    for state in ({"elite": roster}, {"elite": changed, "aimed": roster}, {}, {"elite": roster}):
        sizes.append(len(delta := sender.pack(state)))
        got = receiver.unpack(delta)
        assert got.keys() == state.keys() and all(np.array_equal(got[key], state[key]) for key in state)
    assert sizes[1] < sizes[0] / 100 and sizes[3] > sizes[0] / 2
