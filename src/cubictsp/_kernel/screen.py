"""A quick proof that a small cubic graph has no cut of up to three edges but its vertices' own.

Most nodes of a search tree pass it, which spares them the search for 3-cuts and the survey of G.
It decides nothing else: a graph that fails it, rightly or not, gets both.

Take a spanning tree, give each other edge a bit of its own, and label each tree edge with the bits
of the fundamental cycles through it. A set of edges is a cut exactly when every cycle meets it an
even number of times, that is, when its labels cancel. In a cut of two or three edges, then, two
labels have the same lowest bit, and they sum to zero or to a third label. Each vertex gives one
such pair, so a graph with no more pairs than vertices has no other cut. Labels are looked up in a
Bloom filter, whose errors can only add to the count.
"""

import cython
from cython.cimports.cubictsp._kernel.arena import Arena
from cython.cimports.cubictsp._kernel.instance import Instance
from cython.cimports.cubictsp._kernel.screen import FILTER_BITS, GROUPS, MOST_SCREENED


class CutScreen:
    # The vertices in breadth-first order; then by that rank, each one's parent and the label of
    # the edge to it.
    queue: cython.p_int
    parents: cython.p_int
    labels: cython.p_ulonglong
    # Lists of the ranks whose labels have the same lowest bit; 0 ends them.
    last_in_group: cython.p_int
    earlier_in_group: cython.p_int
    filter: cython.p_ulonglong

    def __init__(self, instance: Instance) -> None:
        self.arena = Arena()
        self.instance = instance
        self.rank = cython.cast(
            cython.p_int, self.arena.take(instance.capacity, cython.sizeof(cython.int))
        )

    def rules_out_small_cuts(self) -> cython.bint:
        i: cython.int
        if self.instance.size > MOST_SCREENED or not self.label_tree_edges():
            return False
        for i in range(1, self.instance.size):
            self.filter[word_of(self.labels[i])] |= bits_of(self.labels[i])
        passed: cython.bint = self.has_only_vertex_cuts()
        for i in range(1, self.instance.size):
            self.filter[word_of(self.labels[i])] = 0
        return passed

    def label_tree_edges(self) -> cython.bint:
        """False if the graph is not connected."""
        i: cython.int
        slot: cython.int
        size: cython.int = self.instance.size
        for i in range(size):
            self.rank[self.instance.alive[i]] = size
            self.labels[i] = 0
        self.queue[0] = self.instance.alive[0]
        self.rank[self.queue[0]] = 0
        reached: cython.int = 1
        bit: cython.ulonglong = 1
        for i in range(size):
            if i == reached:
                return False
            around: cython.p_int = self.instance.vertices[self.queue[i]].neighbours
            for slot in range(3):
                rank: cython.int = min(self.rank[around[slot]], reached)
                self.rank[around[slot]] = rank
                self.queue[reached] = around[slot]
                self.parents[reached] = i
                closes_cycle: cython.int = (i < rank) & (rank < reached)
                self.labels[i] ^= bit * closes_cycle
                self.labels[rank] ^= bit * closes_cycle
                bit <<= closes_cycle
                reached += rank == reached
        for i in range(size - 1, 0, -1):
            self.labels[self.parents[i]] ^= self.labels[i]
        return True

    def has_only_vertex_cuts(self) -> cython.bint:
        i: cython.int
        pairs: cython.int = 0
        smaller_cut: cython.bint = False
        for i in range(GROUPS):
            self.last_in_group[i] = 0
        for i in range(1, self.instance.size):
            label: cython.ulonglong = self.labels[i]
            lowest: cython.ulonglong = lowest_bit(label)  # the label of an edge outside the tree
            smaller_cut |= label == lowest
            pairs += self.may_be_label(label ^ lowest)
            other: cython.int = self.last_in_group[lowest % GROUPS]
            self.last_in_group[lowest % GROUPS] = i
            self.earlier_in_group[i] = other
            while other:
                smaller_cut |= label == self.labels[other]
                pairs += self.may_be_label(label ^ self.labels[other])
                other = self.earlier_in_group[other]
        return pairs == self.instance.size and not smaller_cut

    def may_be_label(self, bits: cython.ulonglong) -> cython.bint:
        missing: cython.ulonglong = bits_of(bits) & ~self.filter[word_of(bits)]
        return (bits == lowest_bit(bits)) | (missing == 0)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
@cython.overflowcheck(False)
def lowest_bit(bits: cython.ulonglong) -> cython.ulonglong:
    return bits & (~bits + 1)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
@cython.overflowcheck(False)
def scrambled(label: cython.ulonglong) -> cython.ulonglong:
    return label * cython.cast(cython.ulonglong, 0x1E3779B97F4A7C15)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def word_of(label: cython.ulonglong) -> cython.ulonglong:
    return scrambled(label) >> (64 - FILTER_BITS)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
@cython.overflowcheck(False)
def bits_of(label: cython.ulonglong) -> cython.ulonglong:
    one: cython.ulonglong = 1
    return one << (scrambled(label) >> 46 & 63) | one << (scrambled(label) >> 40 & 63)
