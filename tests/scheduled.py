"""The scheduler as the tests build it."""

from benchmarks._eager import EAGER_TUNING
from cubictsp._engines.interface import Settings
from cubictsp._model.subproblem import WHOLE
from cubictsp._portfolio import scheduler, table
from cubictsp._portfolio.methods import auto
from cubictsp._portfolio.tuning import TUNING

EAGER = EAGER_TUNING


def scheduled(problem, settings=None, subproblems=WHOLE, counts=False, only=(), tuning=None):
    strategy = auto(counts, only, tuning or TUNING).strategies[0]
    return strategy.build(problem, settings or Settings(), subproblems)


def give_little_memory(monkeypatch, name, memory=1000):
    def all_rows(*arguments):
        for row in table.all_rows(*arguments):
            yield row._replace(memory=memory) if row.name == name else row

    monkeypatch.setattr(scheduler, "all_rows", all_rows)
