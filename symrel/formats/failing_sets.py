"""What fault-tree tools call the minimal cut sets of a tree that is not coherent."""

from oxidd.bdd import BDDFunction, BDDManager

from symrel.diagram import boolean
from symrel.diagram.folds import fold
from symrel.diagram.sets import minimal_sets
from symrel.systems.set_families import SetFamily
from symrel.systems.system import System, read_system


def minimal_failing_sets(system: System) -> SetFamily:
    """The minimal sets of components whose failure, while all the others work, makes the system fail.

    For a monotone system they are its minimal cuts. For any other, further failures can restore the system,
    so they are the cuts of a more pessimistic one, and do not give its probability.

    >>> import symrel as sr
    >>> sr.minimal_failing_sets(sr.parallel(1, 2) & (sr.series(3) | ~sr.series(1)))
    {{3}, {1, 2}}
    """
    if read_system(system).is_monotone:
        return system.minimal_cuts()
    failure = system._diagram.dual()

    def some_subset_fails(manager: BDDManager, failed: list[BDDFunction]) -> BDDFunction:
        return fold(
            failure, manager.false(), manager.true(), lambda x, low, high: failed[x].ite(low | high, low)
        )

    return SetFamily(minimal_sets(boolean.build(failure.order, some_subset_fails)), system._components)
