"""The penalty parameters of a master, which change as its prices settle."""

import numpy as np

from crewsched.kernel.data.records import Array
from crewsched.pairing.column_generation import ColumnGeneration
from crewsched.pairing.master import DUAL_STEP, MET

# With pay, the least share for the groups' rows. In a packed crew, a share above the seats' makes the prices swing.
GROUP_SHARE = 0.5
# Factors on a row's parameter.
FIRST_BOOST = 10  # for a seat that no trip fills: its price has far to go
RISE = 3
FALL = 0.5
MOST_BOOST = 300
STEADY_LACK = 0.05  # a row's mean shortfall or excess over a round, in seats, above which its price counts as moving


class Penalties:
    """Low parameters make prices that lose little in a proof, but that move slowly.

    Where eleven seats can be reached by ten members, each lacks only a tenth, and yet all must rise to the price of an
    empty seat. So a seat or a start whose price keeps moving one way gets a *boost*, which fades once it stops.
    """

    def __init__(self, pairing: ColumnGeneration, lack: Array) -> None:
        """`lack` is by seat row: how many seats the starting trips leave empty."""
        self.pairing = pairing
        self.usual = pairing.master.rows["penalty_parameter"].copy()
        self.share = 1.0  # of the usual parameters
        self.rows = pairing.master.rows[: pairing.query["first_group_row"]]
        self.prices = self.rows["price"].copy()
        self.lacks = np.zeros(len(self.rows))
        self.boosts = np.ones(len(self.rows))
        self.boosts[pairing.seat_rows][lack > MET] = FIRST_BOOST
        self._apply()

    def adapt(self, sweeps: int) -> None:
        """Update the boosts after a round of this many sweeps."""
        lacks = (self.rows["price"] - self.prices) / (self.rows["penalty_parameter"] * DUAL_STEP * sweeps)
        is_steady = (np.abs(lacks) > STEADY_LACK) & (lacks * self.lacks > 0)
        self.boosts = np.clip(self.boosts * np.where(is_steady, RISE, FALL), 1, MOST_BOOST)
        self.prices = self.rows["price"].copy()
        self.lacks = lacks
        self._apply()

    def _apply(self) -> None:
        pairing = self.pairing
        usual = self.usual
        group_share = self.share if pairing.month.is_packed else max(self.share, GROUP_SHARE)
        shares = np.append(self.share * self.boosts, np.full(len(usual) - len(self.rows), group_share))
        pairing.master.rows["penalty_parameter"] = shares * usual
        pairing.take_in_changes()
