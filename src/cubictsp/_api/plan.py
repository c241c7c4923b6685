"""From a network to the questions that find its shortest walk.

Small pieces of the network are questions of their own. The large ones are one question together, so
that they share the run's limits, workers and checkpoint.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from cubictsp._api.arc_task import task_on_arcs
from cubictsp._api.distance_table import only_walk, task_on_distances
from cubictsp._api.links import LinkedPiece, task_on_links
from cubictsp._api.rules import Edges
from cubictsp._api.scale import Scale
from cubictsp._api.task import Task
from cubictsp._kernel.pieces import Subnetwork, split_network
from cubictsp._model.limits import MOST_COMPLETE
from cubictsp._model.log import log
from cubictsp._model.network import Network
from cubictsp._model.route_problem import WalkProblem

# A piece with no more stops, or no more vertices once its links are merged, is solved in moments.
FEW_STOPS = 30
# With more junctions or edges than this for each stop, the table of distances is the easier way.
JUNCTIONS_PER_STOP, EDGES_PER_STOP = 2, 15
# Only the table proves a route with one-way streets. With more stops it seldom does.
PROVABLE_ONE_WAY_STOPS = 600


class RoutePlan(NamedTuple):
    """The certain edges and those of each task's answer make up the walk, with its repeats."""

    certain: Edges
    tasks: list[Task]  # all but the last are quick


def plan_route(network: Network, unit: Scale, poll: Callable[[], object]) -> RoutePlan:
    """`unit` tells how exact the lengths are. `poll` is called often, and may raise."""
    settled, pieces = split_network(network)
    certain, tasks = [settled], []
    large: list[tuple[Subnetwork, LinkedPiece | None]] = []
    for piece in pieces:
        poll()
        linked = (
            LinkedPiece(piece, unit) if not network.directed and _suits_network([piece]) else None
        )
        if (edges := linked.only_walk() if linked else only_walk(piece, poll)) is not None:
            certain.append(edges)
        elif (linked.problem.n if linked else _stop_count(piece)) > FEW_STOPS:
            large.append((piece, linked))
        elif linked:
            tasks.append(task_on_links([linked], unit))
        else:
            tasks.append(task_on_distances([piece], unit, poll))
    log(
        "route: %d steps settled, %d small pieces, %d large ones with %d stops",
        sum(map(len, certain)),
        len(tasks),
        len(large),
        sum(_stop_count(piece) for piece, _ in large),
    )
    tasks.sort(key=lambda task: task.problems[0].n)
    if large:
        tasks.append(_joint_task(large, unit, poll))
    if tasks:
        problem = tasks[-1].problems[0]
        form = "the network" if isinstance(problem, WalkProblem) else "distances"
        log("route: the largest problem has %d vertices, on %s", problem.n, form)
    return RoutePlan(np.concatenate(certain), tasks)


def _joint_task(
    large: Sequence[tuple[Subnetwork, LinkedPiece | None]], unit: Scale, poll: Callable[[], object]
) -> Task:
    pieces = [piece for piece, _ in large]
    if not _suits_network(pieces):
        return task_on_distances(sorted(pieces, key=_stop_count), unit, poll)
    if pieces[0].network.directed:
        return task_on_arcs(pieces, unit)
    return task_on_links([done or LinkedPiece(piece, unit) for piece, done in large], unit)


def _suits_network(pieces: Sequence[Subnetwork]) -> bool:
    """The one place that chooses between the network itself and the table of distances."""
    stops = sum(map(_stop_count, pieces))
    if pieces[0].network.directed and stops <= PROVABLE_ONE_WAY_STOPS:
        return False
    junctions = sum(int((np.bincount(piece.network.pairs.ravel()) > 2).sum()) for piece in pieces)
    edges = sum(len(piece.network.pairs) for piece in pieces)
    is_small = junctions <= JUNCTIONS_PER_STOP * stops and edges <= EDGES_PER_STOP * stops
    return stops > MOST_COMPLETE or is_small


def _stop_count(piece: Subnetwork) -> int:
    return len(piece.network.stops)
