cimport cython

from cubictsp._kernel.matching.blossoms cimport Blossoms
from cubictsp._kernel.matching.storage cimport Agenda, Trail
from cubictsp._model.arrays cimport Ints, Longs

cdef enum:
    NO_ARC = -1

cdef enum MatchingStatus:
    SOLVED
    TOO_DEAR
    PAUSED


@cython.final
cdef class Matcher:
    cdef int n, m
    cdef Trail trail
    cdef Agenda agenda
    cdef Blossoms blossoms
    cdef Ints twin, live, edge, mate, matched
    cdef Longs cost
    cdef Ints label, entry, tree, before, after, seen, stack
    cdef int trees, version, step_work
    cdef long long value, ceiling, horizon, beyond, refused
    cdef readonly long long work

    cdef void _load(self, problem)
    cdef void _start(self) noexcept nogil
    cdef void _match_greedily(self, int vertex) noexcept nogil
    cdef long long bound(self) noexcept nogil
    cdef bint overrun(self) noexcept nogil
    cdef void ban(self, int arc) noexcept nogil
    cdef MatchingStatus settle(self, long long limit, long long until) noexcept nogil
    cdef MatchingStatus reroute(self, int arc, long long limit) noexcept nogil
    cdef void expose(self, int arc) noexcept nogil
    cdef MatchingStatus _search(self, long long until) noexcept nogil
    cdef void _handle(self, int subject) noexcept nogil
    cdef void _plant(self, int group, int label) noexcept nogil
    cdef void _set_label(self, int group, int label, int tree) noexcept nogil
    cdef int _far_group(self, int arc) noexcept nogil
    cdef long long _potential(self, int vertex) noexcept nogil
    cdef long long _gap(self, int arc) noexcept nogil
    cdef void _schedule(self, long long delay, int subject) noexcept nogil
    cdef void _scan(self, int group) noexcept nogil
    cdef void _make_inner(self, int group, int entry, int tree) noexcept nogil
    cdef void _grow(self, int entry, int tree) noexcept nogil
    cdef int _grandparent(self, int group) noexcept nogil
    cdef int _fork(self, int one, int other) noexcept nogil
    cdef int _trace_ring(self, int arc) noexcept nogil
    cdef void _shrink(self, int arc) noexcept nogil
    cdef void _expand(self, int group) noexcept nogil
    cdef void _pair(self, int arc) noexcept nogil
    cdef void _augment(self, int arc) noexcept nogil
    cdef void _flip_to_root(self, int arc) noexcept nogil
    cdef int _fell(self, int tree, int count) noexcept nogil
    cdef void _abandon(self, int tree) noexcept nogil
    cdef void _read_matching(self) noexcept nogil
    cdef void _read_blossom(self, int blossom, int arc) noexcept nogil
    cdef long long _slack(self, int arc) noexcept nogil
    cdef bint _is_certified(self) noexcept nogil
