"""The result as plain data, for `gridward run --json`. Its keys are a promise to scripts."""

from typing import Any

from .appraisal import BEST_VALUE, KNEE, WITHIN_BUDGET, Appraisal
from .evaluator import Scores
from .model import Model
from .works import list_works


def as_record(appraisal: Appraisal) -> dict[str, Any]:
    result, model = appraisal.result, appraisal.result.model
    front = []
    for position, plan in enumerate(result.plans):
        works = list_works(model, plan)
        front.append(
            {
                "cost_per_year": float(result.cost_per_year[position]),
                **_losses(model, result.scores, position),
                "switches": model.feeder.branch_names(works.switched),
                "underground": model.feeder.branch_names(works.buried),
                "der": [
                    {
                        "bus": model.feeder.bus_name(grid.node),
                        "pv_kw": grid.pv_kw,
                        "battery_kwh": grid.battery_kwh,
                        "rated_hours": grid.rated_hours,
                    }
                    for grid in works.microgrids
                ],
            }
        )
    return {
        "status": result.status,
        "gap": result.gap,
        "cut_short": result.cut_short,
        "solve_seconds": result.solve_seconds,
        "warnings": list(result.warnings),
        **{f"{key}_before": value for key, value in _losses(model, result.today, 0).items()},
        "knee": appraisal.marked[KNEE],
        "best_value": appraisal.marked[BEST_VALUE],
        "best_within_budget": appraisal.marked.get(WITHIN_BUDGET),
        "front": front,
    }


def _losses(model: Model, scores: Scores, position: int) -> dict[str, float]:
    estimates = {"ens_kwh": scores.ens_kwh, f"{model.settings.objective}_kwh": scores.objective}
    if model.feeder.customers.any():
        estimates["customer_minutes"] = scores.customer_minutes
    losses = {}
    for key, estimate in estimates.items():
        losses[key] = float(estimate.value[position])
        losses[f"{key}_margin"] = float(estimate.margin[position])
    return losses
