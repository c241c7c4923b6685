"""Every value that decides when an engine starts, and how much work and memory it gets.

All were chosen on the benchmarks, and none can change an answer. A `delay`, `trial` or other amount
of work whose name ends in `per_vertex` is multiplied by the number of vertices.
"""

from typing import NamedTuple

from cubictsp._engines.interface import WORK_PER_MILLISECOND, Settings
from cubictsp._model.problem import Problem


class Tuning(NamedTuple):
    """Tests and benchmarks make their own."""

    # Turns.
    # Long enough to hide the scheduler's own cost, and short enough to waste little.
    turn: int = WORK_PER_MILLISECOND
    # Turns side by side are this many times as long, since at their end all wait for the last.
    turns_side_by_side: int = 60
    # The paper's bound holds for any fixed share. This one costs 3% where the paper is no help.
    paper_share: float = 1 / 32
    # The paper's search is charged in advance for being built, so a short run never builds it.
    paper_delay: int = 2 * WORK_PER_MILLISECOND
    paper_delay_per_vertex: int = 200
    # About what presolve takes.
    presolve_per_vertex: int = 100

    # Shares by merit.
    # However badly an engine does, it may yet be the one that finishes.
    least_share: float = 1 / 12
    # After its trial, the share of an engine that does not lead falls with this power of its work.
    decay: float = 3
    # An engine counts as finding tours until this part of its work has passed since the last.
    tour_patience: float = 0.25
    # A bound rises with the logarithm of the work. Its slope is taken over this factor of work,
    # and trusted for so many such factors ahead.
    span: int = 8
    most_spans: float = 2.5
    # An engine's estimate of its own work can be too low by about this factor.
    estimate_margin: float = 4
    # An engine that expects to need no more than this has the graph to itself. Any other waits for
    # half of what it expects, which loses little whether or not another is quicker.
    cheap_estimate_per_vertex: int = 2_000

    # The cheapest tour.
    # Up to this size, one turn on matchings often settles it before another engine is loaded.
    bounded_first_vertices: int = 250
    # Matchings show within this work whether they will do. Other bounds are slower to start.
    bounded_trial_per_vertex: int = 10_000
    trial_per_vertex: int = 60_000
    # Once the root has given its prices, the dynamic program mostly beats the branching.
    branching_trial_per_vertex: int = 10_000
    # Above this size, a mesh is seldom settled by matchings once there are prices, or by the
    # dynamic program before the last prices. Their shares then fall with the square of the size.
    small_mesh_vertices: int = 400
    # By then the matchings have mostly found a tour, and settled an expander.
    tour_help_delay_per_vertex: int = 3_000
    linear_delay_per_vertex: int = 10_000
    # Loading an engine takes about this long, however small the graph.
    least_delay: int = 20 * WORK_PER_MILLISECOND
    # Beyond this, even the first linear program takes minutes.
    most_linear_vertices: int = 30_000
    # Whoever takes over subproblems must presolve and find the first bound again.
    split_after: int = 100 * WORK_PER_MILLISECOND
    # A tree search needs little memory, so most is left to the dynamic program.
    tree_bytes_per_vertex: int = 8_000
    tree_bytes_per_edge: int = 2_000  # if that is more
    linear_memory_factor: int = 2  # for the cuts and the basis
    least_tree_memory: float = 1 / 16
    most_tree_memory: float = 1 / 4

    # Meshes: graphs with many short cycles. From this size the simplex method is slow to price.
    least_large_mesh_vertices: int = 3_000
    # Below that, windows are for a good tour at any time, and do little for the proof.
    small_mesh_windows_share: float = 1 / 4
    # Matchings settle some meshes, and get their trial first, but no more than this of it.
    most_first_order_delay: int = 500 * WORK_PER_MILLISECOND

    # Free ends on a cubic graph. With fewer possible ends, choosing among them gains little.
    least_hub_degree: int = 150
    hub_head_start_per_vertex: int = 30_000

    # Higher degrees.
    # With fewer edges than this for each vertex, not counting a hub's, few exchanges are possible.
    loose_edges_per_vertex: float = 1.75
    # Unless a graph is dense or large, branch and cut has mostly settled it by then.
    exchange_delay_per_vertex: int = 150_000
    most_exchange_delay: int = 1_000 * WORK_PER_MILLISECOND
    # Times the square of the number of vertices, about what its best tour takes.
    exchange_trial_per_pair: int = 200
    # With more edges than this for each vertex, thinning comes before the engines that prove.
    dense_edges_per_vertex: float = 4
    # Parts of the memory for exchanges and for 1-trees. On a dense graph the engines that prove
    # start later, and on few of the edges.
    dense_edge_memory: float = 1 / 2
    sparse_edge_memory: float = 1 / 8
    # About what the greedy tour of such a graph takes. It comes before all else.
    greedy_per_edge: int = 6
    # The engines that prove start again when at most this part of their edges would be left.
    worth_thinning: float = 0.6
    # They wait this long for each pair of the edges left, and take about this much memory.
    proof_delay_per_pair: float = 0.05
    proof_bytes_per_edge: int = 1_000

    # Routes.
    # By then a network of a few hundred junctions is mostly settled.
    route_exchange_delay: int = 200 * WORK_PER_MILLISECOND
    # By then branch and cut has settled most small networks, without the search for joins.
    route_frontier_delay: int = 50 * WORK_PER_MILLISECOND
    route_trial_per_vertex: int = 200_000
    # Parts of the memory. Both engines keep far less than that on a network of usual size.
    route_linear_memory: float = 1 / 2
    route_exchange_memory: float = 1 / 4

    # Any tour.
    # Up to this size, the plain search mostly answers within its first turn.
    walk_first_vertices: int = 500
    walk_first_turn: int = WORK_PER_MILLISECOND // 2
    # After that it seldom wins, but its subproblems are what checkpoints and workers get.
    walk_share: float = 1 / 4
    divided_walk_share: float = 1 / 32  # once the graph has fallen into pieces, it wins less still
    walk_delay_per_vertex: int = 1_000
    # Times the logarithm of the size, this is enough for the finder on a graph with many tours,
    # where presolve would take longer than the search.
    finder_alone_per_vertex: int = 80
    # After that it seldom wins.
    finder_share: float = 1 / 2
    # If presolve leaves less than this part of the vertices, the finder starts again on the rest.
    worth_a_restart: float = 0.75
    # A narrow graph is settled before clause learning has even found its gadgets.
    learning_delay_per_vertex: int = 500
    # Until then, other workers would only repeat what the first one does.
    walk_split_after_per_vertex: int = 5_000
    # The part of the memory for the dynamic program, and for learnt clauses. The rest need little.
    any_tour_memory: float = 1 / 2

    # Counts.
    # The plain search wins only where tours are few.
    counting_walk_share: float = 1 / 32
    # What the plain search gets on a subproblem whose table does not fit, before that is divided.
    work_before_branching: int = 100 * WORK_PER_MILLISECOND

    def is_dense(self, problem: Problem) -> bool:
        return problem.m > self.dense_edges_per_vertex * problem.n

    def delay(self, work: int) -> int:
        return max(work, self.least_delay)

    def tree_memory(self, settings: Settings, problem: Problem, factor: float = 1) -> int:
        """A search that only helps with subproblems has no other engine beside it."""
        size = max(self.tree_bytes_per_vertex * problem.n, self.tree_bytes_per_edge * problem.m)
        needed = max(factor * size, self.least_tree_memory * settings.memory)
        most = self.most_tree_memory * settings.memory
        return int(min(needed, most)) if settings.is_main else settings.memory


TUNING = Tuning()
