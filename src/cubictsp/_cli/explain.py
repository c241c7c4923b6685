"""`cubictsp explain`: the paper's structures in a graph."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import is_dataclass
from fractions import Fraction
from itertools import islice

import click

from cubictsp._cli import conventions, inputs
from cubictsp._cli.conventions import printable
from cubictsp._cli.display import tour_text
from cubictsp._model.result import Pair
from cubictsp.analysis import Explanation, explain
from cubictsp.analysis._structure import Block, Circuit, Component, Reduction, Structure
from cubictsp.analysis._vectors import show

# Text abridges longer lists; JSON does not.
MOST_LISTED = 12
OUTCOMES = {"solved": "solved in polynomial time, without branching", "infeasible": "no tour"}


@click.command(
    "explain",
    epilog=conventions.examples(
        "cubictsp generate petersen 20 | cubictsp explain - --force 0 1",
        "cubictsp explain graph.edg --force 0 1 --force 4 7 --plot circuits.png",
    ),
)
@conventions.file_argument
@conventions.format_option
@conventions.force_option
@conventions.forbid_option
@click.option("--plot", metavar="PATH", help="Draw the structures: .png, .svg or .pdf.")
@conventions.json_option
def command(
    file: str,
    format: str | None,
    force: Sequence[tuple[str, str]],
    forbid: Sequence[tuple[str, str]],
    plot: str | None,
    as_json: bool,
) -> None:
    """Show the U-components, circuits, blocks, measure and reductions of each graph in FILE, and
    the circuit on which the paper's search branches. It takes up to 1,000 vertices.
    """
    if plot is not None:
        from cubictsp._plots import canvas

        canvas.check_target(plot, [] if file == "-" else [file])
    for index, graph in enumerate(inputs.graphs(file, format, only_for=plot and "--plot")):
        found = explain(graph, force=inputs.pairs(graph, force), forbid=inputs.pairs(graph, forbid))
        if as_json:
            conventions.print_json(_plain(found))
        else:
            click.echo(("\n" if index else "") + printable("\n".join(_lines(found))))
        if plot is not None:
            from cubictsp._plots.explanation import explanation_figure

            canvas.save(explanation_figure(found), plot)


def _plain(value: object) -> object:
    """Records as dictionaries and fractions as floats; far quicker than `dataclasses.asdict`."""
    if is_dataclass(value):
        return {name: _plain(field) for name, field in vars(value).items()}
    if (
        isinstance(value, tuple)
        and value
        and (is_dataclass(value[0]) or type(value[0]) is Fraction)
    ):
        return [_plain(item) for item in value]
    return float(value) if isinstance(value, Fraction) else value


def _lines(found: Explanation) -> Iterator[str]:
    yield from _structure("as given", found.given)
    if found.applied:
        rules = (f"{rule.replace('_', ' ')} x {count}" for rule, count in found.applied.items())
        yield f"the search applies: {', '.join(rules)}"
    if found.reduced:
        yield from _structure("reduced", found.reduced)
    if found.branching is None:
        yield f"outcome: {OUTCOMES[found.outcome]}"
        return
    vector = show(found.branching.vector)
    yield f"outcome: a branching, {found.branching.case}, with the vector {vector}"
    yield from _circuit(found.branching.circuit, "  ")


def _structure(title: str, structure: Structure) -> Iterator[str]:
    n = sum(len(part.vertices) for part in structure.components)
    yield (
        f"{title}: {n} vertices, {len(structure.forced)} forced and {len(structure.unforced)} "
        f"unforced edges, measure {float(structure.measure):.4f}"
    )
    yield from _abridged([list(_component(part)) for part in structure.components], "  ")
    yield from _abridged([[_reduction(reduction)] for reduction in structure.reductions], "  ")
    if not structure.reductions:
        yield "  no reduction applies"


def _component(part: Component) -> Iterator[str]:
    kind = "" if part.kind == "other" else f" ({part.kind})"
    yield f"  U-component{kind}, measure {float(part.measure):.4f}: {_listed(part.vertices)}"
    yield from _abridged([list(_circuit(circuit, "    ")) for circuit in part.circuits], "    ")


def _circuit(circuit: Circuit, indent: str) -> Iterator[str]:
    yield f"{indent}circuit: {_edges(circuit.edges)}"
    deeper = indent + "  "
    yield from _abridged([[deeper + _block(block)] for block in circuit.blocks], deeper)


def _block(block: Block) -> str:
    kind = {"critical": "2-pendent critical"}.get(block.kind, block.kind)
    kind = f"minimal {kind}" if block.minimal else kind
    return f"{kind} block, {'odd' if block.odd else 'even'}: {_listed(block.vertices)}"


def _reduction(reduction: Reduction) -> str:
    place = _listed(reduction.vertices) or _edges(reduction.edges)
    return f"  rule that applies, {reduction.rule}{': ' if place else ''}{place}"


def _abridged(groups: Sequence[list[str]], indent: str) -> Iterator[str]:
    for lines in islice(groups, MOST_LISTED):
        yield from lines
    if len(groups) > MOST_LISTED:
        yield f"{indent}... and {len(groups) - MOST_LISTED} more (--json gives all)"


def _edges(pairs: Sequence[Pair]) -> str:
    return _listed([f"{u}-{v}" for u, v in pairs])


def _listed(items: Sequence[Hashable]) -> str:
    more = f" ... ({len(items)} in all)" if len(items) > MOST_LISTED else ""
    return tour_text(list(items[:MOST_LISTED])) + more
