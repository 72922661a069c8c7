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
# A price is moving if it has gone one way in two turns, while its row lacked or exceeded this many seats on average.
STEADY_LACK = 0.05
# It is creeping if it has gone one way for many turns, even by little.
CREEPING_TURNS = 8
CREEPING_LACK = 0.01
CREEPING_PACE = 0.7  # the least share of the lack before; one that shrinks faster is about to end
NO_LACK = 1e-7


class Penalties:
    """Low parameters make prices that lose little in a proof, but that move slowly.

    Where eleven seats can be reached by ten members, each lacks only a tenth, and yet all must rise to the price of an
    empty seat. So a row whose price keeps going one way gets a *boost*, which fades once it stops. A group's rows
    swing slowly by nature, so they get one only when they creep, and only in a bound, which has time to calm them.
    """

    def __init__(self, pairing: ColumnGeneration, lack: Array) -> None:
        """`lack` is by seat row: how many seats the starting trips leave empty."""
        self.pairing = pairing
        self.usual = pairing.master.rows["penalty_parameter"].copy()
        self.share = 1.0  # of the usual parameters
        self.rows = pairing.master.rows
        self.prices = self.rows["price"].copy()
        self.lacks = np.zeros(len(self.rows))
        self.turns = np.zeros(len(self.rows))  # for how many of the latest its price has moved the same way
        self.boosts = np.ones(len(self.rows))
        self.boosts[pairing.seat_rows][lack > MET] = FIRST_BOOST
        self._apply()

    def adapt(self, sweeps: int) -> None:
        """Update the boosts after a round of this many sweeps."""
        lacks = (self.rows["price"] - self.prices) / (self.rows["penalty_parameter"] * DUAL_STEP * sweeps)
        self.turns = np.where(lacks * self.lacks > 0, self.turns + 1, 0)
        is_moving = (np.abs(lacks) > STEADY_LACK) & (self.turns > 0)
        is_moving[self.pairing.query["first_group_row"] :] = False
        is_alike = np.abs(lacks) > CREEPING_PACE * np.abs(self.lacks)
        is_steady = is_moving | (np.abs(lacks) > CREEPING_LACK) & (self.turns >= CREEPING_TURNS) & is_alike
        self.boosts = np.clip(self.boosts * np.where(is_steady, RISE, FALL), 1, MOST_BOOST)
        self.prices = self.rows["price"].copy()
        self.lacks = lacks
        self._apply()

    @property
    def is_solved(self) -> bool:
        """Did the latest round leave every price as it was?"""
        return bool(np.abs(self.lacks).max(initial=0) < NO_LACK)

    def _apply(self) -> None:
        pairing = self.pairing
        usual = self.usual
        group_share = self.share if pairing.month.is_packed else max(self.share, GROUP_SHARE)
        shares = self.boosts * self.share
        first = pairing.query["first_group_row"]
        shares[first:] = group_share * (self.boosts[first:] if pairing.month.is_relaxed else 1)
        pairing.master.rows["penalty_parameter"] = shares * usual
        pairing.take_in_changes()
