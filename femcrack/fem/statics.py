"""The loads' resultants beside their reactions, from a solve on any mesh."""

from collections.abc import Mapping

from femcrack.arrays import Floats
from femcrack.fem.balance import applied_resultants
from femcrack.fem.elastic import Elastic
from femcrack.fem.loading import Loading, load_vector
from femcrack.fem.loads import Setting
from femcrack.fem.reactions import reactions
from femcrack.fem.sketch import sketch_of
from femcrack.model.statics import LoadBalance, Resultant, Statics

_WITHOUT_STATICS = ("heat", "residual", "weld_layer", "imported")


def statics_of(setting: Setting, solved: Mapping[str, tuple[Loading, Floats]]) -> Statics | None:
    """`solved` has each load's loading and its displacement, (functions, dim)."""
    model, balances = setting.model, {}
    for name, (loading, displacement) in solved.items():
        if model.loads[name].kind in _WITHOUT_STATICS:
            continue
        applied = applied_resultants(model, name)
        held: tuple[Resultant, ...] = ()
        if model.supports:
            vector = load_vector(setting.space, Elastic.of(model), loading)
            held = reactions(setting, vector, displacement)
        if applied or held:
            balances[name] = LoadBalance(applied, held, loading.misfit)
    return Statics(balances, sketch_of(setting, list(balances))) if balances else None
