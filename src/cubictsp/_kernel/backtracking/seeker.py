"""Looking for one tour: a search that runs to its end, relieved by short ones started afresh.

Backtracking has heavy tails: one early mistake can hold it in a part without tours for very long
(Gomes, Selman and Kautz, 1998). Restarts cure that but waste the work towards a proof that there
is no tour. So the main search is never restarted, and takes turns with another that is. Both cover
the same tours, so whichever comes to its end has the proof.
"""

import cython
from cython.cimports.cubictsp._kernel.backtracking.walker import Halt, Walker

# The shortest turn has this work for mending wrong choices.
TURN = cython.declare(cython.longlong, 2300)
# After this many turns a proof looks likelier than a tour, and the main search gets longer ones.
EVEN_TURNS = cython.declare(cython.int, 16)
LATER_SHARE = cython.declare(cython.int, 4)


class Seeker:
    """Takes two walkers of one kind. Load `main`, then begin and seek. A tour is in `active`."""

    def __init__(self, main: Walker, restarted: Walker) -> None:
        self.main, self.restarted = main, restarted
        self.restarts = 0

    @property
    def active(self) -> Walker:
        return self.restarted if self.is_restarted else self.main

    def next_tour(self, work: cython.longlong) -> Halt:
        """Search until a tour is found, none is left, or the work is spent. Tours may repeat."""
        with cython.nogil:
            halt: Halt = self.seek(work)
        return halt

    def begin(self) -> None:
        self.is_restarted = False
        self.turns = 0
        self.turn_end = self.spent() + self._shortest_turn()

    def seek(self, work: cython.longlong) -> Halt:
        until: cython.longlong = self.spent() + work
        while True:
            stint: cython.longlong = min(until, self.turn_end) - self.spent()
            if self.is_restarted:
                halt: Halt = self.restarted.walk(self.restarted.work + stint)
            else:
                halt = self.main.walk(self.main.work + stint)
            if halt != Halt.PAUSED:
                return halt
            if self.spent() >= self.turn_end:
                self._change_turn()
            if self.spent() >= until:
                return halt

    def spent(self) -> cython.longlong:
        return self.main.work + self.restarted.work

    def list_tour(self, edges: cython.p_int) -> None:
        if self.is_restarted:
            self.restarted.list_tour(edges)
        else:
            self.main.list_tour(edges)

    def _shortest_turn(self) -> cython.longlong:
        return TURN + self.main.descent

    def _change_turn(self) -> None:
        """Pass to the other search. Turn k lasts as many units as the largest power of 2 in k."""
        self.is_restarted = not self.is_restarted
        if self.is_restarted:
            if self.turns == 0:
                self.restarted.copy_root(self.main)
            self.turns += 1
            self.restarts += 1
            self.restarted.restart()
        # The largest power of 2 that divides the number of turns gives 1, 2, 1, 4, 1, 2, 1, 8.
        length: cython.longlong = (self.turns & -self.turns) * self._shortest_turn()
        if not self.is_restarted and self.turns > EVEN_TURNS:
            length *= LATER_SHARE
        self.turn_end = self.spent() + length
