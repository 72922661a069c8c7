"""An actor's answers are sent as differences from its last, since an island's rosters change little in an epoch.

Both ends are processes of one run, so no user's data is ever unpickled.
"""

import pickle
from typing import Any

from backports import zstd

from crewsched.islands.island import Island

SHORTEST_PREFIX = 8  # bytes: the shortest dictionary that Zstandard accepts
WINDOW_BITS = 30  # Zstandard looks up to 2**30 bytes back for a match
_PACKING: Any = {
    zstd.CompressionParameter.compression_level: 1,
    zstd.CompressionParameter.enable_long_distance_matching: True,
    zstd.CompressionParameter.window_log: WINDOW_BITS,
}
_UNPACKING: Any = {zstd.DecompressionParameter.window_log_max: WINDOW_BITS}


class Channel:
    """One end of a connection. Each message is compressed against the one before, which both ends must have seen."""

    def __init__(self) -> None:
        self.last = b""

    def pack(self, message: object) -> bytes:
        before = self._prefix()
        self.last = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        return zstd.compress(self.last, options=_PACKING, zstd_dict=before)

    def unpack(self, delta: bytes) -> Any:
        self.last = zstd.decompress(delta, options=_UNPACKING, zstd_dict=self._prefix())
        return pickle.loads(self.last)

    def _prefix(self) -> Any:
        return zstd.ZstdDict(self.last.ljust(SHORTEST_PREFIX), is_raw=True).as_prefix


class IslandActor:
    def __init__(self) -> None:
        self.island = Island()
        self.channel = Channel()

    def call(self, method: str, *arguments: object) -> bytes:
        return self.channel.pack(getattr(self.island, method)(*arguments))
