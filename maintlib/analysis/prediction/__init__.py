"""A maintainability prediction."""

from functools import cached_property
from typing import Any

from maintlib.analysis.prediction.cautions import cautions
from maintlib.analysis.prediction.findings import PredictionFindings
from maintlib.analysis.prediction.results import prediction_results
from maintlib.intake.parts.reading import read_parts
from maintlib.settings import PredictionSettings


class Prediction(PredictionFindings):
    @cached_property
    def warnings(self) -> list[str]:
        return cautions(self)

    def results(self) -> dict[str, Any]:
        """What results.json holds."""
        return prediction_results(self)


def predict_from(settings: PredictionSettings) -> Prediction:
    prediction = Prediction(read_parts(settings), settings)
    # Faults in the request surface here, and not halfway through a report.
    _ = prediction.model, prediction.checks, prediction.field
    return prediction
