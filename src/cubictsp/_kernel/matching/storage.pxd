cimport cython

cdef struct Change:
    void* cell
    long long old
    bint wide

cdef struct QueuedEvent:
    long long time
    int subject


@cython.final
cdef class Trail:
    cdef Change* changes
    cdef Py_ssize_t length, capacity, most
    cdef bint recording
    cdef readonly bint overrun

    cdef Py_ssize_t mark(self) noexcept nogil
    cdef void set_int(self, int* cell, int value) noexcept nogil
    cdef void set_long(self, long long* cell, long long value) noexcept nogil
    cdef void undo(self, Py_ssize_t mark) noexcept nogil
    cdef void forget(self) noexcept nogil
    cdef bint has_room_to_spare(self) noexcept nogil
    cdef void _record(self, void* cell, long long old, bint wide) noexcept nogil
    cdef bint _grow(self) noexcept nogil


@cython.final
cdef class Agenda:
    cdef QueuedEvent* heap
    cdef int* due
    cdef Py_ssize_t waiting, due_from, due_to, capacity
    cdef long long now
    cdef bint overrun

    cdef void clear(self) noexcept nogil
    cdef void add(self, long long time, int subject) noexcept nogil
    cdef bint is_empty(self) noexcept nogil
    cdef int pop(self) noexcept nogil
    cdef void _drop_earliest(self) noexcept nogil
    cdef bint _grow(self) noexcept nogil
